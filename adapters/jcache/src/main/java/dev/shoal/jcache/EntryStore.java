package dev.shoal.jcache;

import static java.util.Objects.requireNonNull;

import dev.shoal.client.Cache;
import dev.shoal.client.CacheUnavailableException;
import dev.shoal.client.Codec;
import dev.shoal.client.ReadSession;
import dev.shoal.client.Scope;
import dev.shoal.client.Shoal;
import dev.shoal.client.WriteLeases;
import dev.shoal.client.WriteSession;
import dev.shoal.client.guard.BinaryKey;
import dev.shoal.client.guard.Guard;
import dev.shoal.client.guard.GuardedCache;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/**
 * Reads and writes one cache's entries in the fleet.
 *
 * <p>The first release uses the same keys and can read these values, with two exceptions. It knows
 * nothing of the guard, and has other names for the keys that serialization does not make alike.
 * While the store is set to work beside it, it therefore also clears as that release does, and does
 * not store such keys but removes them under both names.
 */
final class EntryStore<K, V> {
  private static final int MAX_VALUE_BYTES = 1 << 20;

  /**
   * Added to the lifetime that the fleet is given. The fleet counts in whole seconds, and must not
   * drop an entry before its exact expiry time, which is stored with the value.
   */
  private static final Duration EXPIRY_MARGIN = Duration.ofSeconds(2);

  private final Shoal shoal;
  private final GuardedCache fleet;
  private final Codec<Object> codec;
  private final boolean besideFirstRelease;
  private final EntryKeys keys;
  private final KeyLocks locks;
  private final KnownKeys known = new KnownKeys();

  EntryStore(Shoal shoal, String namespace, Codec<Object> codec, boolean besideFirstRelease) {
    this.shoal = shoal;
    this.codec = codec;
    this.besideFirstRelease = besideFirstRelease;
    fleet = new GuardedCache(shoal, namespace, null);
    keys = new EntryKeys(codec);
    locks = new KeyLocks(shoal, namespace, fleet.entries());
  }

  boolean isReachable() {
    return shoal.isReachable();
  }

  /**
   * Returns the stamp for the entries of a write that is about to begin. If it is {@link
   * Guard#NONE} the write still replaces the old entries, but its own are never read.
   */
  long stampForWrite() {
    return fleet.guard().numberForWrite();
  }

  StoredEntry<V> encode(V value, long expiresAtMillis, long stamp) {
    byte[] own = refusing(() -> codec.encode(value));
    byte[] entry =
        ByteBuffer.allocate(Long.BYTES + own.length).putLong(expiresAtMillis).put(own).array();
    return new StoredEntry<>(Guard.stamp(entry, stamp), value);
  }

  @Nullable StoredEntry<V> get(K key) {
    return getAll(List.of(key)).get(key);
  }

  Map<K, StoredEntry<V>> getAll(List<K> wanted) {
    Map<K, StoredEntry<V>> entries = new HashMap<>();
    for (List<K> batch : GuardedCache.batchesOf(wanted)) {
      List<EntryKeys.Encoded> encoded = batch.stream().map(this::encodeKey).toList();
      GuardedCache.Found found;
      try (Scope ignored = Scope.withoutFills();
          ReadSession read = shoal.read()) {
        found = fleet.find(read, encoded.stream().map(EntryKeys.Encoded::name).toList());
      }
      // Without the guard's number there is no telling whether an entry is valid.
      for (int i = 0; i < batch.size() && found.stamp() != Guard.NONE; i++) {
        byte[] bytes = found.values().get(i);
        if (bytes != null) {
          boolean usable = found.isValid(i) && isStorable(encoded.get(i));
          entries.put(batch.get(i), usable ? decode(bytes) : new StoredEntry<>(bytes, null));
          known.remember(encoded.get(i));
        }
      }
    }
    return entries;
  }

  /**
   * Takes the fill leases for a load of at most 1,000 keys, so that nothing is stored over a write
   * that comes meanwhile.
   *
   * @param replace whether to remove the keys' present entries, which are granted no lease
   */
  Load beginLoad(List<K> wanted, boolean replace) {
    Load load = new Load();
    List<BinaryKey> names = namesOf(wanted);
    fleet.lookUp(load.read, names, bytes -> replace ? null : decode(bytes).liveValue());
    load.sinceNanos = System.nanoTime();
    return load;
  }

  /** As {@link #beginLoad} for one key, but first waits for another caller's load of it. */
  Load awaitLoad(K key) {
    Load load = new Load();
    EntryKeys.Encoded encoded = encodeKey(key);
    if (isStorable(encoded)) {
      load.found = fleet.awaitLookUp(load.read, encoded.name(), bytes -> decode(bytes).liveValue());
    }
    load.sinceNanos = System.nanoTime();
    return load;
  }

  KeyLocks.Held lock(Collection<? extends K> wanted, boolean exclusive) {
    return locks.acquire(namesOf(wanted), exclusive);
  }

  /** Takes write leases on the keys, for a change of their system of record. */
  Change beginChange(Collection<? extends K> changed) {
    Change change = new Change();
    try {
      for (List<K> batch : GuardedCache.batchesOf(List.<K>copyOf(changed))) {
        WriteSession write = shoal.write();
        batch.forEach(key ->
            allNamesOf(encodeKey(key)).forEach(name -> write.invalidate(fleet.entries(), name)));
        WriteLeases leases = write.begin();
        change.batches.add(leases);
        batch.forEach(key -> change.leasesByKey.put(key, leases));
      }
      change.batches.forEach(WriteLeases::checkHeld);
      return change;
    } catch (CacheUnavailableException failure) {
      change.batches.forEach(WriteLeases::rolledBack);
      throw new CacheException(failure.getMessage(), failure);
    }
  }

  /**
   * Atomically replaces {@code old} with {@code next}, and returns false if the fleet no longer
   * holds {@code old}. For either, null means that the entry is absent.
   */
  boolean swap(K key, @Nullable StoredEntry<V> old, @Nullable StoredEntry<V> next) {
    EntryKeys.Encoded encoded = encodeKey(key);
    byte[] expected = old == null ? null : old.bytes();
    if (!isStorable(encoded)) {
      delete(key);
      return true;
    } else if (next == null) {
      return confirmed(() -> fleet.entries().compareAndSet(encoded.name(), expected, null));
    }
    StoredEntry<V> whole = encoded.addTo(next);
    requireFits(key, whole);
    known.remember(encoded);
    return confirmed(
        () -> entriesFor(whole).compareAndSet(encoded.name(), expected, whole.bytes()));
  }

  void set(K key, StoredEntry<V> next) {
    EntryKeys.Encoded encoded = encodeKey(key);
    if (!isStorable(encoded)) {
      delete(key);
      return;
    }
    StoredEntry<V> whole = encoded.addTo(next);
    requireFits(key, whole);
    known.remember(encoded);
    confirm(() -> entriesFor(whole).set(encoded.name(), whole.bytes()));
  }

  void delete(K key) {
    allNamesOf(encodeKey(key)).forEach(name -> confirm(() -> fleet.entries().delete(name)));
  }

  void clear() {
    known.clear();
    confirm(fleet::clear);
    if (besideFirstRelease) {
      confirm(fleet.entries()::clear);
    }
  }

  /**
   * Lists the keys of the whole fleet's entries, of which some may have expired or been cleared.
   */
  @SuppressWarnings("unchecked") // These were keys of this cache.
  List<K> allKeys() {
    List<K> found = new ArrayList<>();
    try {
      fleet
          .entries()
          .keys()
          .forEachRemaining(name -> {
            Object key = keys.decode(name.toBytes(), name);
            key = key != null ? key : keys.decode(keyStoredUnder(name), name);
            if (key != null) {
              found.add((K) key);
            }
          });
      return found;
    } catch (UnsupportedOperationException firstRelease) {
      return known.all().stream().map(serialized -> (K) codec.decode(serialized)).toList();
    } catch (CacheUnavailableException failure) {
      throw new CacheException(failure.getMessage(), failure);
    }
  }

  private byte @Nullable [] keyStoredUnder(BinaryKey name) {
    try (Scope ignored = Scope.withoutFills();
        ReadSession read = shoal.read()) {
      byte[] bytes = read.lookUp(fleet.entries(), List.of(name)).get(0);
      return bytes == null ? null : StoredEntry.keyIn(bytes);
    }
  }

  /** A load that is under way. Closing it gives up the leases that were not filled. */
  final class Load implements AutoCloseable {
    private final ReadSession read = shoal.read();
    private long sinceNanos;
    private @Nullable V found;

    /** The value that {@link #awaitLoad} found, in which case there is nothing to load. */
    @Nullable V found() {
      return found;
    }

    /** The entries are stamped here, whatever stamp they have. */
    void fill(Map<K, StoredEntry<V>> loaded) {
      Map<BinaryKey, GuardedCache.Loaded> fills = new HashMap<>();
      long lastExpiryMillis = 0;
      for (Map.Entry<K, StoredEntry<V>> entry : loaded.entrySet()) {
        EntryKeys.Encoded key = encodeKey(entry.getKey());
        if (!entry.getValue().isExpired() && isStorable(key)) {
          known.remember(key);
          fills.put(
              key.name(),
              new GuardedCache.Loaded(key.addTo(entry.getValue()).withoutStamp(), sinceNanos));
          lastExpiryMillis = Math.max(lastExpiryMillis, entry.getValue().expiresAtMillis());
        }
      }
      keptUntil(lastExpiryMillis).store(read, fills, /* replace= */ false);
    }

    @Override
    public void close() {
      read.close();
    }
  }

  /** A change that is under way. While it lasts its keys are absent, and cannot be filled. */
  final class Change {
    private final List<WriteLeases> batches = new ArrayList<>();
    private final Map<K, WriteLeases> leasesByKey = new HashMap<>();
    private final Map<K, StoredEntry<V>> kept = new HashMap<>();

    /**
     * Sets what the key is left with at the end, unless that is too large or another change has
     * overlapped. Null, or an expired entry, leaves it absent.
     */
    void keep(K key, @Nullable StoredEntry<V> entry) {
      if (entry == null || entry.liveValue() == null) {
        kept.remove(key);
      } else {
        kept.put(key, entry);
      }
    }

    /** Runs the writer, and then ends the leases unless its change may yet take effect. */
    void run(Runnable writer) {
      boolean inDoubt = true;
      try {
        writer.run();
        inDoubt = false;
      } catch (RuntimeException failure) {
        inDoubt = WriteLeases.leavesCommitInDoubt(failure);
        throw failure;
      } finally {
        kept.forEach(this::attachToLease);
        batches.forEach(inDoubt ? WriteLeases::close : WriteLeases::committed);
      }
    }

    private void attachToLease(K key, StoredEntry<V> entry) {
      EntryKeys.Encoded encoded = encodeKey(key);
      if (isStorable(encoded)) {
        known.remember(encoded);
        requireNonNull(leasesByKey.get(key))
            .put(entriesFor(entry), encoded.name(), encoded.addTo(entry).bytes());
      }
    }
  }

  /**
   * The caller meant to replace the old value, so that is removed before the new one is refused.
   */
  private void requireFits(K key, StoredEntry<V> entry) {
    if (entry.bytes().length > MAX_VALUE_BYTES) {
      delete(key);
      throw new CacheException(
          "A value of " + entry.bytes().length + " bytes is over the limit of " + MAX_VALUE_BYTES);
    }
  }

  private boolean isStorable(EntryKeys.Encoded key) {
    return !(besideFirstRelease && key.renamed());
  }

  private List<BinaryKey> allNamesOf(EntryKeys.Encoded key) {
    return isStorable(key)
        ? List.of(key.name())
        : List.of(key.name(), new BinaryKey(key.serialized()));
  }

  private List<BinaryKey> namesOf(Collection<? extends K> wanted) {
    return wanted.stream().map(key -> encodeKey(key).name()).toList();
  }

  private EntryKeys.Encoded encodeKey(K key) {
    return refusing(() -> keys.encode(key));
  }

  private Cache<BinaryKey, byte[]> entriesFor(StoredEntry<V> entry) {
    return keptUntil(entry.expiresAtMillis()).entries();
  }

  private GuardedCache keptUntil(long expiresAtMillis) {
    long millis = Math.max(expiresAtMillis - System.currentTimeMillis(), 0);
    return expiresAtMillis == StoredEntry.NEVER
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

  private static <T> T refusing(Supplier<T> encoder) {
    try {
      return encoder.get();
    } catch (IllegalArgumentException refused) {
      throw new CacheException(
          "%s. Classes of your own must be serializable, and listed in the property %s"
              .formatted(refused.getMessage(), ShoalCachingProvider.ALLOWED_CLASSES),
          refused);
    }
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
