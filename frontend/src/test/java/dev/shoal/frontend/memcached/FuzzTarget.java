package dev.shoal.frontend.memcached;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.sun.management.ThreadMXBean;
import dev.shoal.frontend.api.LocalCopyAccess;
import dev.shoal.frontend.tcp.ConnectionGroup;
import dev.shoal.frontend.tcp.TcpConnection;
import dev.shoal.memory.CopyReader;
import dev.shoal.memory.StoreGeometry;
import dev.shoal.memory.StoreMemory;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.embedded.EmbeddedChannel;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.InstantSource;
import java.util.stream.IntStream;

/**
 * What Jazzer runs for {@code bench/run fuzz}: a whole connection. Whatever bytes come, nothing
 * throws, nothing large is allocated, and the replies do not depend on how the bytes were cut up.
 */
public final class FuzzTarget {
  private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();
  private static final FastPathGets FAST_PATH = new FastPathGets(new NoCopies());
  private static final ConnectionGroup CONNECTIONS =
      new ConnectionGroup(Integer.MAX_VALUE, 1 << 20);

  /** What Jazzer itself allocates as it compares a line's first word with every command's name. */
  private static final int TRACING_BYTES = 32 << 10;

  private FuzzTarget() {}

  public static void fuzzerTestOneInput(byte[] input) {
    String cutUp = replies(input, 1 + input.length % 7);
    String whole = replies(input, input.length);
    if (!whole.equals(cutUp)) {
      throw new AssertionError("whole: " + whole + " cut up: " + cutUp);
    }
    // Only a large allocation that happens on every attempt counts, because a single run may be
    // loading classes.
    long lines = IntStream.range(0, input.length).filter(i -> input[i] == '\n').count();
    long bound = (256 << 10) + 2048L * (input.length + whole.length()) + TRACING_BYTES * lines;
    if (IntStream.range(0, 3).allMatch(attempt -> bytesAllocatedFor(input) > bound)) {
      throw new AssertionError(input.length + " bytes made it allocate over " + bound);
    }
  }

  private static long bytesAllocatedFor(byte[] input) {
    long before = THREADS.getCurrentThreadAllocatedBytes();
    replies(input, input.length);
    return THREADS.getCurrentThreadAllocatedBytes() - before;
  }

  static String replies(byte[] input, int piece) {
    CommandRunner runner =
        new CommandRunner(new MapCache(), InstantSource.fixed(Instant.ofEpochSecond(1 << 30)));
    EmbeddedChannel channel = new EmbeddedChannel();
    CONNECTIONS.admit(channel, new MemcachedProtocol(runner, () -> FAST_PATH));
    for (int at = 0; at < input.length && channel.isOpen(); at += piece) {
      // The handler is called directly, because the pipeline would log an exception and close the
      // connection.
      channel
          .pipeline()
          .get(TcpConnection.class)
          .channelRead(
              channel.pipeline().lastContext(),
              Unpooled.wrappedBuffer(input, at, Math.min(piece, input.length - at)));
      channel.runPendingTasks();
    }
    StringBuilder replies = new StringBuilder();
    for (ByteBuf reply = channel.readOutbound(); reply != null; reply = channel.readOutbound()) {
      replies.append(reply.toString(ISO_8859_1));
      reply.release();
    }
    channel.finishAndReleaseAll();
    boolean quoted = new String(input, ISO_8859_1).contains("UNKNOWN");
    if (replies.indexOf("SERVER_ERROR UNKNOWN") >= 0 && !quoted) {
      throw new AssertionError("a command threw: " + replies);
    }
    return replies.toString();
  }

  private static final class NoCopies implements LocalCopyAccess {
    @Override
    public CopyReader reader() {
      return new CopyReader(
          new StoreMemory(
              (offset, bytes) -> ByteBuffer.allocate(bytes), 0, new StoreGeometry(1, 8, 1), 0));
    }

    @Override
    public void served(long[] hashes, int[] sizes, int count) {
      throw new AssertionError("an empty store answered a get");
    }
  }
}
