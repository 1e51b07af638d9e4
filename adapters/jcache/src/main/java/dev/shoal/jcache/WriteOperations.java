package dev.shoal.jcache;

import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import javax.cache.CacheException;
import javax.cache.event.EventType;
import org.jspecify.annotations.Nullable;

/**
 * Carries out operations that change an entry, with optimistic concurrency. Each reads the entry,
 * drafts a change, and applies it by compare-and-set. If another caller changed the entry meanwhile
 * it starts again, so it is atomic across processes.
 */
record WriteOperations<K, V>(
    EntryStore<K, V> store,
    SystemOfRecord<K, V> source,
    ExpiryCalculator expiry,
    EntryListeners<K, V> listeners,
    CacheStatistics statistics,
    Consumer<V> checkValue) {

  private static final int MAX_ATTEMPTS = 1000;

  /** Whether an operation counts in the statistics, and whether it goes to the cache writer. */
  enum Kind {
    /**
     * The operation reads the old value, so it counts as a hit or a miss. It goes to the writer.
     */
    READING,
    /** The operation goes to the writer, and does not count as a hit or a miss. */
    BLIND,
    /** The change has already been given to the writer. */
    WRITTEN,
    /** The value comes from the loader, so it does not go to the writer or count as a put. */
    LOADED
  }

  /** Sets the entry whatever its old value, or removes it if {@code value} is null. */
  void overwrite(K key, @Nullable V value, Kind kind) {
    boolean unobserved = listeners.isEmpty() && !statistics.isEnabled() && !source.writesThrough();
    if (unobserved && value == null) {
      store.delete(key);
    } else if (unobserved && value != null && expiry.ignoresHistory()) {
      store.set(key, store.encode(value, expiry.onCreation()));
    } else {
      apply(key, kind, draft -> draft.swap(value));
    }
  }

  <T extends @Nullable Object> T apply(K key, Kind kind, Function<DraftEntry<K, V>, T> operation) {
    long start = System.nanoTime();
    boolean written = false;
    for (int attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
      StoredEntry<V> old = store.get(key);
      V before = old == null ? null : old.liveValue();
      DraftEntry<K, V> draft = new DraftEntry<>(key, before, () -> readThrough(key), checkValue);
      T result = operation.apply(draft);
      DraftEntry.Intent intent = draft.intent();
      if (intent == DraftEntry.Intent.NONE || intent == DraftEntry.Intent.ACCESS) {
        if (written) {
          // An earlier attempt gave the writer a change and then lost its compare-and-set. The
          // cached entry may now differ from the system of record, so it is deleted.
          store.delete(key);
        } else if (old != null && (before == null || intent == DraftEntry.Intent.ACCESS)) {
          touch(key, old);
        }
        countGet(kind, before, start);
        return result;
      }
      StoredEntry<V> next = stored(draft.peek(), before == null ? null : old);
      written |= writeThrough(draft, kind);
      boolean kept = next != null && !next.isExpired();
      if (store.swap(key, old, kept ? next : null)) {
        countGet(kind, before, start);
        boolean counted = kind != Kind.LOADED && intent != DraftEntry.Intent.LOAD;
        report(key, old, before, kept || before != null ? draft.peek() : null, counted, start);
        return result;
      }
    }
    throw new CacheException("Others changed the entry " + MAX_ATTEMPTS + " times. Try again");
  }

  /**
   * Applies the expiry policy after a read: an expired entry is removed, and a live one may get a
   * new expiry time. A failure to reach the cache is ignored.
   */
  void touch(K key, StoredEntry<V> entry) {
    V live = entry.liveValue();
    long expiresAt = live == null ? 0 : expiry.onAccess(entry.expiresAtMillis());
    if (live != null && expiresAt == entry.expiresAtMillis()) {
      return;
    }
    StoredEntry<V> next = live == null || expiresAt == 0 ? null : entry.until(expiresAt);
    try {
      if (!store.swap(key, entry, next) || next != null) {
        return;
      }
    } catch (CacheException unreachable) {
      return;
    }
    reportExpiry(key, entry);
  }

  private @Nullable V readThrough(K key) {
    return source.readsThrough() ? source.load(List.of(key)).get(key) : null;
  }

  private @Nullable StoredEntry<V> stored(@Nullable V value, @Nullable StoredEntry<V> replaced) {
    return value == null
        ? null
        : store.encode(
            value,
            replaced == null ? expiry.onCreation() : expiry.onUpdate(replaced.expiresAtMillis()));
  }

  private boolean writeThrough(DraftEntry<K, V> draft, Kind kind) {
    if (kind == Kind.WRITTEN || kind == Kind.LOADED || draft.intent() == DraftEntry.Intent.LOAD) {
      return false;
    }
    V value = draft.peek();
    if (value == null) {
      source.delete(draft.getKey());
    } else {
      source.write(draft.getKey(), value);
    }
    return source.writesThrough();
  }

  private void countGet(Kind kind, @Nullable V found, long start) {
    if (kind == Kind.READING) {
      statistics.countGet(found != null, start);
    }
  }

  private void report(
      K key,
      @Nullable StoredEntry<V> old,
      @Nullable V before,
      @Nullable V after,
      boolean counted,
      long start) {
    if (old != null && before == null) {
      reportExpiry(key, old);
    }
    if (after != null) {
      if (counted) {
        statistics.countPut(start);
      }
      listeners.publish(before == null ? EventType.CREATED : EventType.UPDATED, key, after, before);
    } else if (before != null) {
      statistics.countRemoval(start);
      listeners.publish(EventType.REMOVED, key, null, before);
    }
  }

  private void reportExpiry(K key, StoredEntry<V> entry) {
    if (entry.value() != null) {
      listeners.publish(EventType.EXPIRED, key, null, entry.value());
    }
  }
}
