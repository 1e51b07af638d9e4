package dev.shoal.frontend.redis;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.google.common.base.Ascii;
import dev.shoal.frontend.testing.EmbeddedServer;
import dev.shoal.protocol.limits.CacheApiLimits;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** What Jazzer runs for {@code bench/run fuzz}: a whole Redis connection. */
public final class RedisFuzzTarget {
  /** Finds the replies that hold a connection's id, or one of the server's running figures. */
  private static final Pattern VARYING = Pattern.compile("standalone|# [A-Z]|:\\d{3,}\r");

  private static final EmbeddedServer SERVER =
      new EmbeddedServer(CacheApiLimits.KEY_BYTES, RedisProtocol::new);

  static {
    // Later connections then have ids that the pattern above finds.
    IntStream.range(0, 100).forEach(i -> SERVER.talk("PING\r\n"));
  }

  private RedisFuzzTarget() {}

  /** A short SETRANGE can make the largest value, which each later command may copy. */
  public static void fuzzerTestOneInput(byte[] input) {
    boolean pads = Ascii.toLowerCase(new String(input, ISO_8859_1)).contains("setrange");
    SERVER.checkSurvives(input, VARYING, pads ? 4 * CacheApiLimits.VALUE_BYTES : 0);
  }
}
