package dev.shoal.frontend.api;

import io.netty.util.concurrent.FastThreadLocal;
import java.time.InstantSource;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What a program gives to its memcached and Redis front ends.
 *
 * @param localCopies called once on each event loop, or null if this program holds no copies that
 *     may be read directly
 * @param usage what this program's own store holds
 * @param eventLoops how many threads serve clients
 * @param clock decides when values expire
 */
public record CacheBackend(
    CacheApi cache,
    KeyScanner scanner,
    @Nullable Supplier<LocalCopyAccess> localCopies,
    Supplier<StoreUsage> usage,
    int eventLoops,
    InstantSource clock) {
  /** The copies in one program's store, and how many it has evicted since it started. */
  public record StoreUsage(long items, long bytes, long capacityBytes, long evictions) {}

  /** Describes a program that has no store of its own, such as a sidecar. */
  public static CacheBackend withoutStore(
      CacheApi cache, KeyScanner scanner, int eventLoops, InstantSource clock) {
    return new CacheBackend(
        cache, scanner, null, () -> new StoreUsage(0, 0, 0, 0), eventLoops, clock);
  }

  /**
   * Gives each event loop its own reader of local copies. Returns null if there are none to read.
   */
  public <T> @Nullable Supplier<T> perEventLoop(Function<LocalCopyAccess, T> newReader) {
    Supplier<LocalCopyAccess> copies = localCopies;
    if (copies == null) {
      return null;
    }
    return new FastThreadLocal<T>() {
          @Override
          protected T initialValue() {
            return newReader.apply(copies.get());
          }
        }
        ::get;
  }
}
