package dev.shoal.jcache;

import static java.lang.System.Logger.Level.WARNING;

import java.io.Closeable;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Closes what an application gave a cache, as the specification asks. */
final class QuietCloser {
  private static final System.Logger LOG = System.getLogger(ShoalCache.class.getName());

  private QuietCloser() {}

  static void quietly(@Nullable Object customization) {
    try {
      if (customization instanceof Closeable closeable) {
        closeable.close();
      }
    } catch (IOException | RuntimeException failure) {
      LOG.log(WARNING, "Closing " + customization + " failed", failure);
    }
  }
}
