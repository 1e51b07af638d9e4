package dev.shoal.jcache;

import static java.lang.System.Logger.Level.WARNING;

import java.io.Closeable;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * Closes an application's loader, writer, listener or expiry policy if it is {@link Closeable}, as
 * JCache requires. A failure is logged and not thrown.
 */
final class QuietCloser {
  private static final System.Logger LOG = System.getLogger(ShoalCache.class.getName());

  private QuietCloser() {}

  static void close(@Nullable Object customization) {
    try {
      if (customization instanceof Closeable closeable) {
        closeable.close();
      }
    } catch (IOException | RuntimeException failure) {
      LOG.log(WARNING, "Closing " + customization + " failed", failure);
    }
  }
}
