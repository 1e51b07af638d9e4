package dev.shoal.jcache;

import dev.shoal.client.Cache;
import dev.shoal.client.CacheUnavailableException;
import dev.shoal.client.Codec;
import dev.shoal.client.ReadSession;
import dev.shoal.client.Scope;
import dev.shoal.client.Shoal;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/**
 * Reads and writes one cache's entries in the fleet. A fleet cannot list its keys, so this also
 * remembers the keys that this process has used most recently, for iteration.
 */
final class EntryStore<K, V> {
  private static final int MAX_KNOWN_KEYS = 10_000;
  private static final int KEYS_PER_CALL = 1_000;
  private static final int MAX_KEY_BYTES = 512;

  /**
   * Added to the lifetime that the fleet is given. The fleet counts in whole seconds, and must not
   * drop an entry before its exact expiry time, which is stored with the value.
   */
  private static final Duration EXPIRY_MARGIN = Duration.ofSeconds(2);

  private final Shoal shoal;
  private final Cache<ByteBuffer, byte[]> fleet;
  private final Codec<Object> codec;
  private final Set<ByteBuffer> known = new LinkedHashSet<>();

  EntryStore(Shoal shoal, String namespace, Codec<Object> codec) {
    this.shoal = shoal;
    this.codec = codec;
    fleet =
        shoal.cache(namespace, Codec.of(EntryStore::shortened, ByteBuffer::wrap), Codec.bytes());
  }

  StoredEntry<V> encode(V value, long expiresAt) {
    byte[] own = serialized(value);
    return new StoredEntry<>(
        ByteBuffer.allocate(Long.BYTES + own.length).putLong(expiresAt).put(own).array(), value);
  }

  @Nullable StoredEntry<V> get(K key) {
    return getAll(List.of(key)).get(key);
  }

  Map<K, StoredEntry<V>> getAll(List<K> keys) {
    Map<K, StoredEntry<V>> found = new HashMap<>();
    for (int from = 0; from < keys.size(); from += KEYS_PER_CALL) {
      List<K> some = keys.subList(from, Math.min(from + KEYS_PER_CALL, keys.size()));
      List<ByteBuffer> names = some.stream().map(this::name).toList();
      List<byte @Nullable []> values;
      try (Scope ignored = Scope.withoutFills();
          ReadSession read = shoal.read()) {
        values = read.lookUp(fleet, names);
      }
      for (int i = 0; i < some.size(); i++) {
        byte[] bytes = values.get(i);
        if (bytes != null) {
          found.put(some.get(i), decode(bytes));
          remember(names.get(i));
        }
      }
    }
    return found;
  }

  /** Loads under fill leases, so that nothing is stored over a write that came meanwhile. */
  Map<K, StoredEntry<V>> fill(List<K> keys, Function<List<K>, Map<K, StoredEntry<V>>> loader) {
    Map<K, StoredEntry<V>> loaded = new HashMap<>();
    for (int from = 0; from < keys.size(); from += KEYS_PER_CALL) {
      List<K> some = keys.subList(from, Math.min(from + KEYS_PER_CALL, keys.size()));
      try (ReadSession read = shoal.read()) {
        read.lookUp(fleet, some.stream().map(this::name).toList());
        Map<ByteBuffer, byte[]> fills = new HashMap<>();
        long last = 0;
        for (Map.Entry<K, StoredEntry<V>> entry : loader.apply(some).entrySet()) {
          loaded.put(entry.getKey(), entry.getValue());
          if (!entry.getValue().isExpired()) {
            fills.put(name(entry.getKey()), entry.getValue().bytes());
            last = Math.max(last, entry.getValue().expiresAtMillis());
          }
        }
        fills.keySet().forEach(this::remember);
        read.fill(keptUntil(last), fills);
      }
    }
    return loaded;
  }

  /**
   * Atomically replaces {@code old} with {@code next}, and returns false if the fleet no longer
   * holds {@code old}. For either, null means that the entry is absent.
   */
  boolean swap(K key, @Nullable StoredEntry<V> old, @Nullable StoredEntry<V> next) {
    ByteBuffer name = name(key);
    byte[] expected = old == null ? null : old.bytes();
    if (next == null) {
      return confirmed(() -> fleet.compareAndSet(name, expected, null));
    }
    remember(name);
    return confirmed(
        () -> keptUntil(next.expiresAtMillis()).compareAndSet(name, expected, next.bytes()));
  }

  void set(K key, StoredEntry<V> next) {
    ByteBuffer name = name(key);
    remember(name);
    confirm(() -> keptUntil(next.expiresAtMillis()).set(name, next.bytes()));
  }

  void delete(K key) {
    confirm(() -> fleet.delete(name(key)));
  }

  void clear() {
    synchronized (known) {
      known.clear();
    }
    confirm(fleet::clear);
  }

  @SuppressWarnings("unchecked") // These were keys of this cache.
  List<K> knownKeys() {
    List<ByteBuffer> names;
    synchronized (known) {
      names = List.copyOf(known);
    }
    return names.stream().map(name -> (K) codec.decode(bytesOf(name))).toList();
  }

  private void remember(ByteBuffer name) {
    synchronized (known) {
      known.remove(name);
      known.add(name);
      if (known.size() > MAX_KNOWN_KEYS) {
        known.remove(known.iterator().next());
      }
    }
  }

  private Cache<ByteBuffer, byte[]> keptUntil(long expiresAt) {
    long millis = Math.max(expiresAt - System.currentTimeMillis(), 0);
    return expiresAt == StoredEntry.NEVER
        ? fleet
        : fleet.expiringAfter(EXPIRY_MARGIN.plusMillis(millis));
  }

  // The value's type is erased, so it cannot be checked here.
  @SuppressWarnings("unchecked")
  private StoredEntry<V> decode(byte[] bytes) {
    try {
      return new StoredEntry<>(
          bytes, (V) codec.decode(Arrays.copyOfRange(bytes, Long.BYTES, bytes.length)));
    } catch (IllegalArgumentException fromAnotherRelease) {
      return new StoredEntry<>(bytes, null);
    }
  }

  private ByteBuffer name(K key) {
    return ByteBuffer.wrap(serialized(key));
  }

  private byte[] serialized(Object object) {
    try {
      return codec.encode(object);
    } catch (IllegalArgumentException refused) {
      throw new CacheException(
          "%s. Classes of your own must be serializable, and listed in the property %s"
              .formatted(refused.getMessage(), ShoalCachingProvider.ALLOWED_CLASSES),
          refused);
    }
  }

  private static byte[] shortened(ByteBuffer name) {
    try {
      byte[] whole = bytesOf(name);
      return whole.length <= MAX_KEY_BYTES
          ? whole
          : MessageDigest.getInstance("SHA-256").digest(whole);
    } catch (NoSuchAlgorithmException impossible) {
      throw new IllegalStateException(impossible);
    }
  }

  private static byte[] bytesOf(ByteBuffer name) {
    byte[] bytes = new byte[name.remaining()];
    name.duplicate().get(bytes);
    return bytes;
  }

  private static void confirm(Runnable write) {
    confirmed(() -> {
      write.run();
      return true;
    });
  }

  private static boolean confirmed(BooleanSupplier write) {
    try {
      return write.getAsBoolean();
    } catch (CacheUnavailableException | IllegalArgumentException failure) {
      throw new CacheException(failure.getMessage(), failure);
    }
  }
}
