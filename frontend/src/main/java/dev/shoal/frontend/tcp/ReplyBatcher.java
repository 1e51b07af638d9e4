package dev.shoal.frontend.tcp;

import com.google.protobuf.ByteString;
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
 * Holds the replies of one event loop until the loop has read from every ready connection, and then
 * sends them together. A client with several connections is then woken once for all of them, and
 * that wake-up is the most expensive part of a small reply.
 */
final class ReplyBatcher {
  private static final int BUFFER_BYTES = 128 << 10;
  private static final int MAX_WAITING_CONNECTIONS = 64;

  private final ByteBuffer bytes = ByteBuffer.allocateDirect(BUFFER_BYTES);
  private final ByteBuf view = Unpooled.wrappedBuffer(bytes.duplicate());
  private final List<TcpConnection> waiting = new ArrayList<>();
  private final int[] ends = new int[MAX_WAITING_CONNECTIONS];
  private final Runnable flushTask = this::flushAsScheduled;
  private int flushed;
  private boolean scheduled;

  void add(TcpConnection connection, byte[] reply, int offset, int length) {
    if (makeRoomFor(length)) {
      bytes.put(reply, offset, length);
      hold(connection);
    } else {
      queue(connection, Unpooled.copiedBuffer(reply, offset, length));
    }
  }

  void add(TcpConnection connection, ByteString reply) {
    if (makeRoomFor(reply.size())) {
      reply.copyTo(bytes);
      hold(connection);
    } else {
      queue(connection, Unpooled.wrappedBuffer(reply.asReadOnlyByteBuffer()));
    }
  }

  /** Returns false if the reply is too large to be held. */
  private boolean makeRoomFor(int length) {
    if (length > bytes.remaining() || waiting.size() == MAX_WAITING_CONNECTIONS) {
      flush();
    }
    return length <= BUFFER_BYTES;
  }

  /** Records that the bytes which were last put into the buffer are for this connection. */
  private void hold(TcpConnection connection) {
    // A reply that comes during a flush must not join an entry that has been sent already.
    if (waiting.size() == flushed || waiting.getLast() != connection) {
      waiting.add(connection);
    }
    ends[waiting.size() - 1] = bytes.position();
    if (!scheduled) {
      scheduled = true;
      connection.loop().execute(flushTask);
    }
  }

  /**
   * Sends the held replies. A write can run queued tasks and so call this method again, which is
   * why each reply is marked as flushed before it is sent.
   */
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

  /**
   * Writes straight to the socket where that is possible, and hands only the rest to Netty's
   * outbound queue.
   */
  private void send(TcpConnection connection, int from, int to) {
    Channel channel = connection.channel();
    int sent = from;
    try {
      if (channel.isActive()
          && connection.isPlain()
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
    connection.reportBufferedBytes();
  }
}
