package dev.shoal.frontend.memcached;

import dev.shoal.frontend.testing.EmbeddedServer;
import dev.shoal.protocol.limits.CacheApiLimits;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;

/**
 * What Jazzer runs for {@code bench/run fuzz}: a whole connection, in the text or the binary
 * protocol.
 */
public final class MemcachedFuzzTarget {
  private static final Pattern STATS = Pattern.compile("rusage_user");
  private static final EmbeddedServer SERVER =
      new EmbeddedServer(
          CacheApiLimits.MEMCACHED_KEY_BYTES,
          (backend, connections) ->
              new MemcachedProtocol(backend, connections, delay -> new CompletableFuture<>()));

  private MemcachedFuzzTarget() {}

  public static void fuzzerTestOneInput(byte[] input) {
    SERVER.checkSurvives(input, STATS, 0);
  }
}
