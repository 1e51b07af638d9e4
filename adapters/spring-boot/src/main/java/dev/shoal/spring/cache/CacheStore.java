package dev.shoal.spring.cache;

import static java.lang.System.Logger.Level.WARNING;

import dev.shoal.client.Codec;
import dev.shoal.client.Shoal;
import dev.shoal.client.guard.BinaryKey;
import dev.shoal.client.guard.CanonicalKey;
import dev.shoal.client.guard.GuardedCache;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache;
import org.springframework.cache.support.SimpleValueWrapper;

/** One cache's namespace in the fleet, and the form of its keys and values there. */
final class CacheStore {
  private static final System.Logger LOG = System.getLogger(CacheStore.class.getPackageName());
  private static final int MAX_VALUE_BYTES = (1 << 20) - Long.BYTES;
  private static final int MAX_WARNINGS = 20;

  final String name;
  final Shoal shoal;
  final GuardedCache fleet;
  final boolean writeOnly;
  final @Nullable DataSource fencedDatabase;
  final LongAdder hits = new LongAdder();
  final LongAdder misses = new LongAdder();
  final LongAdder puts = new LongAdder();

  private final Codec<Optional<Object>> values;
  private final Set<String> warnings = ConcurrentHashMap.newKeySet();

  CacheStore(
      String name,
      Shoal shoal,
      GuardedCache fleet,
      Codec<Optional<Object>> values,
      boolean writeOnly,
      @Nullable DataSource fencedDatabase) {
    this.fencedDatabase = fencedDatabase;
    this.name = name;
    this.shoal = shoal;
    this.fleet = fleet;
    this.values = values;
    this.writeOnly = writeOnly;
  }

  /** Returns null if nothing can be cached under this key. */
  @Nullable BinaryKey keyToRead(Object key) {
    CanonicalKey canonical = writeOnly ? null : canonical(key);
    return canonical == null ? null : canonical.toBinaryKey();
  }

  /**
   * Returns null if a key that is equal to this one may have other bytes. The whole cache must then
   * be invalidated.
   */
  @Nullable BinaryKey keyToWrite(Object key) {
    CanonicalKey canonical = canonical(key);
    if (canonical == null) {
      return null;
    }
    if (canonical.partsWithOwnEquals().isEmpty()) {
      return canonical.toBinaryKey();
    }
    warn(
        "is emptied by each put or eviction whose key has a %s, as its equals may ignore fields. Use"
                .formatted(canonical.partsWithOwnEquals().get(0).getClass().getName())
            + " its id or a record as the key");
    return null;
  }

  /** Returns null, with a warning, if the value cannot be cached. */
  byte @Nullable [] encode(@Nullable Object value) {
    if (writeOnly) {
      return null;
    }
    try {
      byte[] bytes = values.encode(Optional.ofNullable(value));
      if (bytes.length <= MAX_VALUE_BYTES) {
        puts.increment();
        return bytes;
      }
      warn("does not keep values of over 1 MiB");
    } catch (RuntimeException refused) {
      warn(
          "does not keep some values. %s. Classes outside the application's packages must be listed in shoal.allowed-classes"
              .formatted(refused.getMessage()));
    }
    return null;
  }

  /** Returns null for a value that this release cannot read. */
  Cache.@Nullable ValueWrapper decode(byte[] bytes) {
    try {
      return new SimpleValueWrapper(values.decode(bytes).orElse(null));
    } catch (IllegalArgumentException refused) {
      warn("takes some values for misses. " + refused.getMessage());
      return null;
    }
  }

  void invalidate(@Nullable BinaryKey key) {
    if (key == null) {
      fleet.clear();
    } else {
      fleet.entries().delete(key);
    }
  }

  private @Nullable CanonicalKey canonical(Object key) {
    try {
      return new CanonicalKey(key);
    } catch (RuntimeException refused) {
      warn("keeps nothing under some keys. " + refused.getMessage());
      return null;
    }
  }

  private void warn(String problem) {
    if (warnings.size() < MAX_WARNINGS && warnings.add(problem)) {
      LOG.log(WARNING, "The cache " + name + " " + problem);
    }
  }
}
