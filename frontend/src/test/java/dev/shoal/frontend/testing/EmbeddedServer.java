package dev.shoal.frontend.testing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.sun.management.ThreadMXBean;
import dev.shoal.frontend.api.CacheBackend;
import dev.shoal.frontend.api.LocalCopyAccess;
import dev.shoal.frontend.tcp.ConnectionGroup;
import dev.shoal.frontend.tcp.TcpConnection;
import dev.shoal.frontend.tcp.TcpProtocol;
import dev.shoal.memory.CopyReader;
import dev.shoal.memory.StoreGeometry;
import dev.shoal.memory.StoreMemory;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.embedded.EmbeddedChannel;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Serves a protocol from a {@link MapCache} on connections that have no socket and no thread. */
public final class EmbeddedServer {
  private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

  /** What Jazzer itself allocates as it compares a line's first word with every command's name. */
  private static final int TRACING_BYTES = 32 << 10;

  public final MapCache cache;
  private final ConnectionGroup connections = new ConnectionGroup(Integer.MAX_VALUE, 64 << 20);
  private final TcpProtocol protocol;
  private Instant now = Instant.ofEpochSecond(1 << 30);

  public EmbeddedServer(
      int maxKeyBytes, BiFunction<CacheBackend, ConnectionGroup, TcpProtocol> newProtocol) {
    cache = new MapCache(maxKeyBytes);
    protocol =
        newProtocol.apply(
            new CacheBackend(
                cache,
                cache,
                NoCopies::new,
                () -> new CacheBackend.StoreUsage(0, 0, 0, 0),
                1,
                () -> now),
            connections);
  }

  public void advanceClock(Duration time) {
    now = now.plus(time);
  }

  /** Sends text on a connection of its own, and returns all that comes back. */
  public String talk(String input) {
    return replies(input.getBytes(ISO_8859_1), input.length());
  }

  /**
   * Throws unless the input is survived: nothing throws, nothing large is allocated, and the
   * replies do not depend on how the bytes were cut up.
   *
   * @param varying finds the replies that differ from run to run, such as those with a CPU time
   * @param maxValueBytes what one short command may rightly allocate
   */
  public void checkSurvives(byte[] input, Pattern varying, int maxValueBytes) {
    String cutUp = repliesFromEmpty(input, 1 + input.length % 7);
    String whole = repliesFromEmpty(input, input.length);
    if (!whole.equals(cutUp) && !varying.matcher(whole).find()) {
      throw new AssertionError("whole: " + whole + " cut up: " + cutUp);
    }
    // An exception in a command becomes an error reply with the status UNKNOWN.
    if (whole.contains("UNKNOWN")
        && !new String(input, ISO_8859_1).toUpperCase(Locale.ROOT).contains("UNKNOWN")) {
      throw new AssertionError("a command threw: " + whole);
    }
    // Only a large allocation that happens on every attempt counts, because a single run may be
    // loading classes.
    long lines =
        IntStream.range(0, input.length)
            .filter(i -> input[i] == '\n' || input[i] == (byte) 0x80)
            .count();
    long bound =
        (256 << 10)
            + 2048L * (input.length + whole.length())
            + (TRACING_BYTES + maxValueBytes) * lines;
    if (IntStream.range(0, 3).allMatch(attempt -> bytesAllocatedFor(input) > bound)) {
      throw new AssertionError(input.length + " bytes made it allocate over " + bound);
    }
  }

  /** Returns the text with a few characters changed, removed or added. */
  public static byte[] garbled(String session, SplittableRandom random) {
    StringBuilder text = new StringBuilder(session);
    for (int edit = 0; edit < 4; edit++) {
      int at = random.nextInt(text.length());
      switch (random.nextInt(3)) {
        case 0 -> text.setCharAt(at, (char) random.nextInt(256));
        case 1 -> text.delete(at, at + random.nextInt(6));
        default ->
            text.insert(at, random.nextBoolean() ? " " : random.nextLong() >> random.nextInt(64));
      }
    }
    return text.toString().getBytes(ISO_8859_1);
  }

  private long bytesAllocatedFor(byte[] input) {
    long before = THREADS.getCurrentThreadAllocatedBytes();
    repliesFromEmpty(input, input.length);
    return THREADS.getCurrentThreadAllocatedBytes() - before;
  }

  private String repliesFromEmpty(byte[] input, int piece) {
    cache.reset();
    return replies(input, piece);
  }

  private String replies(byte[] input, int piece) {
    EmbeddedChannel channel = new EmbeddedChannel();
    connections.admit(channel, protocol);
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
    public void served(String requestType, long[] hashes, int[] sizes, int from, int to) {
      throw new AssertionError("an empty store answered a read");
    }
  }
}
