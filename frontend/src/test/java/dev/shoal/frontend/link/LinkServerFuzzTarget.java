package dev.shoal.frontend.link;

import com.sun.management.ThreadMXBean;
import dev.shoal.frontend.tcp.ConnectionGroup;
import dev.shoal.frontend.tcp.TcpConnection;
import dev.shoal.frontend.testing.MapCache;
import dev.shoal.link.LinkMethod;
import dev.shoal.protocol.limits.CacheApiLimits;
import io.grpc.Status;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.CorruptedFrameException;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * What Jazzer runs for {@code bench/run fuzz}: the server's side of a link, as a whole connection.
 * Whatever bytes come, only a length over the limit ends it, no call throws, the replies are whole
 * frames that do not depend on how the bytes were cut up, and nothing large is allocated.
 */
public final class LinkServerFuzzTarget {
  private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();
  private static final ConnectionGroup CONNECTIONS =
      new ConnectionGroup(Integer.MAX_VALUE, 1 << 20);

  /** These calls of the cache API are the ones that {@link MapCache} answers. */
  private static final Set<LinkMethod> ANSWERED =
      EnumSet.of(
          LinkMethod.GET,
          LinkMethod.SET,
          LinkMethod.DELETE,
          LinkMethod.COMPARE_AND_SET,
          LinkMethod.INCREMENT);

  private LinkServerFuzzTarget() {}

  public static void fuzzerTestOneInput(byte[] input) {
    List<String> cutUp = replies(input, 1 + input.length % 7);
    List<String> whole = replies(input, input.length);
    if (!whole.equals(cutUp)) {
      throw new AssertionError("whole: " + whole + " cut up: " + cutUp);
    }
    // A single run may be loading classes, so only an allocation on every attempt counts.
    long bound = (256 << 10) + 8192L * (input.length + whole.toString().length());
    if (IntStream.range(0, 3).allMatch(attempt -> bytesAllocatedFor(input) > bound)) {
      throw new AssertionError(input.length + " bytes made it allocate over " + bound);
    }
  }

  private static long bytesAllocatedFor(byte[] input) {
    long before = THREADS.getCurrentThreadAllocatedBytes();
    replies(input, input.length);
    return THREADS.getCurrentThreadAllocatedBytes() - before;
  }

  /** Returns each frame that the server sends, as its id, its kind and its body in hex. */
  static List<String> replies(byte[] input, int piece) {
    List<LinkHandler<?>> handlers =
        LinkHandler.ofCacheApi(new MapCache(CacheApiLimits.KEY_BYTES).validated()).stream()
            .filter(handler -> ANSWERED.contains(handler.method()))
            .toList();
    EmbeddedChannel channel = new EmbeddedChannel();
    CONNECTIONS.admit(channel, new LinkProtocol(handlers, 7, ""));
    try {
      for (int at = 0; at < input.length; at += piece) {
        // The handler is called directly, because the pipeline would swallow any exception.
        channel
            .pipeline()
            .get(TcpConnection.class)
            .channelRead(
                channel.pipeline().lastContext(),
                Unpooled.wrappedBuffer(input, at, Math.min(piece, input.length - at)));
        channel.runPendingTasks();
      }
    } catch (CorruptedFrameException tooLong) {
      // The connection ends here, and the replies so far still count.
    }
    List<String> frames = framesSentOn(channel);
    channel.finishAndReleaseAll();
    if (frames.stream()
        .anyMatch(frame -> frame.contains(" " + Status.Code.UNKNOWN.value() + " "))) {
      throw new AssertionError("a call threw: " + frames);
    }
    return frames;
  }

  static List<String> framesSentOn(EmbeddedChannel channel) {
    channel.runPendingTasks();
    ByteBuf sent = Unpooled.buffer();
    for (ByteBuf part = channel.readOutbound(); part != null; part = channel.readOutbound()) {
      sent.writeBytes(part);
      part.release();
    }
    List<String> frames = new ArrayList<>();
    while (sent.isReadable()) {
      int length = sent.readIntLE();
      frames.add(
          sent.readIntLE()
              + " "
              + sent.readUnsignedByte()
              + " "
              + ByteBufUtil.hexDump(sent.readSlice(length)));
    }
    return frames;
  }
}
