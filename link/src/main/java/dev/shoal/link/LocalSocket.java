package dev.shoal.link;

import com.google.common.io.Closer;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.handler.codec.CorruptedFrameException;
import java.io.EOFException;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.util.concurrent.TimeUnit;

/**
 * A connection to the Unix socket of the node in this pod, for one call at a time. The calling
 * thread does its own I/O, so a call wakes no other thread of this process.
 */
final class LocalSocket implements AutoCloseable {
  /**
   * The JDK reads and writes through a native buffer of the size that is asked for, and keeps it
   * for each thread.
   */
  private static final int MAX_TRANSFER_BYTES = 32 << 10;

  private static final int CALL_ID = 1;

  private final SocketChannel channel;
  private final Selector selector;
  private final SelectionKey key;
  private final FrameReader reader = new FrameReader(Frames.MAX_REPLY_BYTES);
  private final FrameWriter writer = new FrameWriter(this::write);
  private final ByteBuf input = Unpooled.buffer(MAX_TRANSFER_BYTES);
  private long deadlineNanos;

  /**
   * The channel does not block, because an interrupt would close one that does, and it could have
   * no timeout.
   */
  private LocalSocket(SocketChannel channel, Selector selector) throws IOException {
    this.channel = channel;
    this.selector = selector;
    key = channel.configureBlocking(false).register(selector, SelectionKey.OP_READ);
  }

  /**
   * Connects to the socket that the greeting names, and checks that the same node process answers
   * there.
   */
  static LocalSocket open(Greeting node, long deadlineNanos) throws IOException {
    Closer opened = Closer.create();
    try {
      LocalSocket socket =
          new LocalSocket(
              opened.register(SocketChannel.open(StandardProtocolFamily.UNIX)),
              opened.register(Selector.open()));
      socket.deadlineNanos = deadlineNanos;
      if (!socket.channel.connect(UnixDomainSocketAddress.of(node.socketPath()))) {
        throw new IOException("the node accepts no connection just now");
      }
      socket.awaitFrame();
      if (Greeting.parse(socket.reader).incarnation() != node.incarnation()) {
        throw new IOException("the socket is another node's");
      }
      return socket;
    } catch (IOException | RuntimeException unusable) {
      opened.close();
      throw unusable;
    }
  }

  /** Makes the call and ends it. Returns whether the socket can take another. */
  boolean run(UnaryCall<?, ?> call, LinkMethod method) {
    deadlineNanos = call.deadlineNanos();
    try {
      writer.write(CALL_ID, method.code(), call.request());
      writer.flush();
      do {
        awaitFrame();
      } while (reader.id() != CALL_ID);
      call.answer(reader);
      input.discardReadBytes().capacity(Math.max(MAX_TRANSFER_BYTES, input.writerIndex()));
      return true;
    } catch (SocketTimeoutException late) {
      call.timeOut();
    } catch (IOException | CorruptedFrameException broken) {
      call.lose(broken);
    }
    return false;
  }

  @Override
  public void close() {
    try (channel) {
      selector.close();
    } catch (IOException ignored) {
      // Nothing is waiting to be sent, so nothing is lost.
    }
  }

  private void write(byte[] bytes, int offset, int length) throws IOException {
    int end = offset + length;
    for (int at = offset; at < end; ) {
      int written =
          channel.write(ByteBuffer.wrap(bytes, at, Math.min(end - at, MAX_TRANSFER_BYTES)));
      if (written == 0) {
        await(SelectionKey.OP_WRITE);
      }
      at += written;
    }
  }

  private void awaitFrame() throws IOException {
    while (!reader.next(input)) {
      await(SelectionKey.OP_READ);
      int room =
          input.isWritable()
              ? Math.min(input.writableBytes(), MAX_TRANSFER_BYTES)
              : MAX_TRANSFER_BYTES;
      if (input.writeBytes(channel, room) < 0) {
        throw new EOFException("the node closed the connection");
      }
    }
  }

  /**
   * Waits until the socket may be ready. An interrupt does not end the call, and is kept for the
   * caller.
   */
  private void await(int operation) throws IOException {
    long leftNanos = deadlineNanos - System.nanoTime();
    if (leftNanos <= 0) {
      throw new SocketTimeoutException();
    }
    boolean interrupted = Thread.interrupted();
    try {
      key.interestOps(operation);
      selector.select(ready -> {}, TimeUnit.NANOSECONDS.toMillis(leftNanos) + 1);
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }
}
