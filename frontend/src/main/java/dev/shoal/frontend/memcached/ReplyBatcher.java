package dev.shoal.frontend.memcached;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.unix.Socket;
import io.netty.channel.unix.UnixChannel;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * Holds one loop's replies until it has read from every connection that was ready, and then sends
 * them one after another. A client with several connections is then woken once for all of them, and
 * waking it is the dearest part of a small reply.
 */
final class ReplyBatcher {
  private static final int BYTES = 128 << 10;
  private static final int MOST_WAITING = 64;

  private final ByteBuffer bytes = ByteBuffer.allocateDirect(BYTES);
  private final ByteBuf view = Unpooled.wrappedBuffer(bytes.duplicate());
  private final List<TcpConnection> waiting = new ArrayList<>();
  private final int[] ends = new int[MOST_WAITING];
  private final Runnable flushTask = this::flushAsScheduled;
  private int flushed;
  private boolean scheduled;

  void add(TcpConnection connection, byte[] reply, int length) {
    if (length > bytes.remaining() || waiting.size() == MOST_WAITING) {
      flush();
    }
    if (length > BYTES) {
      queue(connection, Unpooled.copiedBuffer(reply, 0, length));
      return;
    }
    if (waiting.isEmpty() || waiting.getLast() != connection) {
      waiting.add(connection);
    }
    ends[waiting.size() - 1] = bytes.put(reply, 0, length).position();
    if (!scheduled) {
      scheduled = true;
      connection.loop().execute(flushTask);
    }
  }

  /** A write may run tasks, this one's own among them, so each reply is taken before it is sent. */
  void flush() {
    while (flushed < waiting.size()) {
      int next = flushed++;
      send(waiting.get(next), next == 0 ? 0 : ends[next - 1], ends[next]);
    }
    flushed = 0;
    waiting.clear();
    bytes.clear();
  }

  private void flushAsScheduled() {
    scheduled = false;
    flush();
  }

  /** What the socket takes at once need not pass through Netty's queue. */
  private void send(TcpConnection connection, int from, int to) {
    Channel channel = connection.channel();
    int sent = from;
    try {
      if (channel.isActive()
          && connection.unsentBytes() == 0
          && view.hasMemoryAddress()
          && channel instanceof UnixChannel unix
          && unix.fd() instanceof Socket socket) {
        sent += socket.sendAddress(view.memoryAddress(), from, to);
      }
      if (sent < to) {
        queue(connection, channel.alloc().ioBuffer(to - sent).writeBytes(view, sent, to - sent));
      }
    } catch (IOException | OutOfMemoryError failure) {
      channel.pipeline().fireExceptionCaught(failure);
    }
  }

  private static void queue(TcpConnection connection, ByteBuf reply) {
    connection.channel().writeAndFlush(reply, connection.channel().voidPromise());
    connection.reportBacklog();
  }
}
