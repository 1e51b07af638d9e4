package dev.shoal.hibernate;

import static java.lang.System.Logger.Level.WARNING;

import dev.shoal.client.Cache;
import dev.shoal.client.CacheUnavailableException;
import dev.shoal.client.Codec;
import dev.shoal.client.Shoal;
import java.util.concurrent.atomic.AtomicBoolean;
import org.hibernate.cache.CacheException;

/**
 * One namespace of keys in the fleet. It holds the entries of one kind of entity, collection or
 * natural id, or the results of one query region, or the guards of all tables.
 */
final class CacheNamespace {
  private static final System.Logger LOG = System.getLogger(ShoalRegionFactory.class.getName());
  private static final Codec<NamespacedKey> KEYS =
      Codec.of(NamespacedKey::bytes, bytes -> new NamespacedKey(bytes, bytes));

  private final String name;
  private final Cache<NamespacedKey, byte[]> cache;
  private final AtomicBoolean warned = new AtomicBoolean();

  CacheNamespace(Shoal shoal, String name) {
    this.name = name;
    cache = shoal.cache(name, KEYS, Codec.bytes());
  }

  Cache<NamespacedKey, byte[]> cache() {
    return cache;
  }

  void delete(NamespacedKey key) {
    confirmed(() -> cache.delete(key));
  }

  void clear() {
    confirmed(cache::clear);
  }

  /** Says once why entries are being left out of the cache. */
  void warnOfUncacheable(Exception cause) {
    if (!warned.getAndSet(true)) {
      LOG.log(
          WARNING,
          "Some entries of %s are not cached: %s. Classes of your own must be serializable, and listed in %s"
              .formatted(name, cause.getMessage(), ShoalRegionFactory.ALLOWED_CLASSES));
    }
  }

  private void confirmed(Runnable eviction) {
    try {
      eviction.run();
    } catch (CacheUnavailableException failure) {
      throw new CacheException("Cannot evict from " + name + ". " + failure.getMessage(), failure);
    }
  }
}
