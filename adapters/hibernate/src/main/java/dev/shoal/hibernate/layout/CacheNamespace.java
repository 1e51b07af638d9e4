package dev.shoal.hibernate.layout;

import static java.lang.System.Logger.Level.WARNING;

import dev.shoal.client.CacheUnavailableException;
import dev.shoal.client.guard.BinaryKey;
import dev.shoal.client.guard.Guard;
import dev.shoal.client.guard.GuardedCache;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import org.hibernate.cache.CacheException;
import org.jspecify.annotations.Nullable;

/**
 * One namespace of keys in the fleet. It holds the entries of one kind of entity, collection or
 * natural id, or the results of one query region.
 */
public final class CacheNamespace {
  private static final System.Logger LOG = System.getLogger(CacheNamespace.class.getPackageName());

  private final String description;
  private final GuardedCache cache;
  private final Set<String> tables;
  private final @Nullable Guard firstReleaseGuard;
  private final AtomicBoolean warned = new AtomicBoolean();

  /**
   * Creates a namespace, which is write-only if it has a {@code firstReleaseGuard}. That is the
   * guard under which the adapter's first release keeps the same data.
   */
  CacheNamespace(
      String description,
      GuardedCache cache,
      Set<String> tables,
      @Nullable Guard firstReleaseGuard) {
    this.description = description;
    this.cache = cache;
    this.tables = tables;
    this.firstReleaseGuard = firstReleaseGuard;
  }

  public GuardedCache cache() {
    return cache;
  }

  /** The simple names of the tables whose changes can change an entry. */
  public Set<String> tables() {
    return tables;
  }

  public boolean isWriteOnly() {
    return firstReleaseGuard != null;
  }

  /** The guard that any change must invalidate too, while the namespace is write-only. */
  public @Nullable Guard firstReleaseGuard() {
    return firstReleaseGuard;
  }

  /** Removes an entry for the application, which is told if that fails. */
  public void evict(BinaryKey key) {
    confirmed(() -> cache.entries().delete(key));
  }

  /** Invalidates all entries for the application, which is told if that fails. */
  public void evictAll() {
    confirmed(cache::clear);
  }

  /** Says once why entries are being left out of the cache. */
  public void warnOfUncacheable(String causeAndCure) {
    if (!warned.getAndSet(true)) {
      LOG.log(WARNING, "Some entries of " + description + " are not cached. " + causeAndCure);
    }
  }

  private void confirmed(Runnable eviction) {
    try {
      eviction.run();
    } catch (CacheUnavailableException failure) {
      throw new CacheException(
          "Cannot evict from " + description + ". " + failure.getMessage(), failure);
    }
  }
}
