package dev.shoal.jcache;

import dev.shoal.client.guard.Backoff;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/**
 * Carries out operations that change an entry, atomically across processes. Each reads the entry
 * and drafts a change.
 *
 * <p>Without a writer the change is applied by compare-and-set, and the operation starts again if
 * another caller has changed the entry meanwhile. With one, the operation holds the key's lock, and
 * calls the writer once, under a write lease. The entry is then absent until the system of record
 * has changed, and stays absent if anything else wrote it in that time.
 */
record WriteOperations<K, V>(
    EntryStore<K, V> store,
    SystemOfRecord<K, V> source,
    ExpiryCalculator expiry,
    ChangeReporter<K, V> reporter,
    Consumer<V> checkValue) {

  private static final Duration RETRY_TIMEOUT = Duration.ofSeconds(10);

  enum Kind {
    /** The operation depends on the old value, and counts as a hit or a miss. */
    READING,
    /** The operation changes the entry whatever it held. */
    BLIND
  }

  /** Sets the entry whatever its old value, or removes it if {@code value} is null. */
  void overwrite(K key, @Nullable V value) {
    boolean plain = !reporter.isObserved() && !source.writesThrough();
    if (plain && value == null) {
      store.delete(key);
    } else if (plain && value != null && expiry.ignoresHistory()) {
      store.set(key, store.encode(value, expiry.onCreation(), store.stampForWrite()));
    } else {
      apply(key, Kind.BLIND, draft -> draft.swap(value));
    }
  }

  void putAll(Map<K, V> entries) {
    if (source.writesThrough()) {
      writeAll(entries.keySet(), entries, written -> source.writeAll(entries, written));
    } else {
      entries.forEach(this::overwrite);
    }
  }

  void removeAll(Set<K> keys) {
    if (source.writesThrough()) {
      writeAll(keys, Map.of(), deleted -> source.deleteAll(keys, deleted));
    } else {
      keys.forEach(key -> overwrite(key, null));
    }
  }

  <T extends @Nullable Object> T apply(K key, Kind kind, Function<DraftEntry<K, V>, T> operation) {
    long startNanos = System.nanoTime();
    Backoff backoff = new Backoff(RETRY_TIMEOUT);
    try (KeyLocks.Held ignored =
        source.writesThrough() ? store.lock(List.of(key), kind == Kind.READING) : null) {
      do {
        try (EntryAttempt<K, V> attempt = new EntryAttempt<>(this, key, kind, startNanos)) {
          T result = operation.apply(attempt.draft);
          if (attempt.commit()) {
            return result;
          }
        }
      } while (backoff.pause());
    }
    throw new CacheException(
        "The entry cannot be read, or others keep changing it, for "
            + RETRY_TIMEOUT.toSeconds()
            + " seconds. Try again");
  }

  /**
   * Applies the expiry policy after a read: an expired entry is removed, and a live one may get a
   * new expiry time. A failure to reach the cache is ignored.
   */
  void touch(K key, StoredEntry<V> entry) {
    V live = entry.liveValue();
    long expiresAtMillis = live == null ? 0 : expiry.onAccess(entry.expiresAtMillis());
    if (live != null && expiresAtMillis == entry.expiresAtMillis()) {
      return;
    }
    StoredEntry<V> next =
        live == null || expiresAtMillis == 0 ? null : entry.until(expiresAtMillis);
    try {
      if (!store.swap(key, entry, next) || next != null) {
        return;
      }
    } catch (CacheException unreachable) {
      return;
    }
    reporter.reportExpiry(key, entry);
  }

  /**
   * Encodes a value with the expiry time of a new entry, or of an update to the live {@code old}.
   */
  StoredEntry<V> encode(V value, @Nullable StoredEntry<V> old, long stamp) {
    long expiresAtMillis =
        old != null && old.liveValue() != null
            ? expiry.onUpdate(old.expiresAtMillis())
            : expiry.onCreation();
    return store.encode(value, expiresAtMillis, stamp);
  }

  /**
   * A writer that throws may have made its change all the same, so the key is left absent. The
   * exception is a removal from a cache that could not load the entry again, which JCache has stay.
   */
  @Nullable StoredEntry<V> keptIfWriterFails(
      @Nullable StoredEntry<V> old, @Nullable StoredEntry<V> next) {
    return next == null && !source.readsThrough() ? old : null;
  }

  /**
   * Changes many keys through the writer, which reports each that it has changed. A key without a
   * new value is removed.
   */
  private void writeAll(Set<K> keys, Map<K, V> values, Consumer<Consumer<K>> writer) {
    long startNanos = System.nanoTime();
    List<Runnable> reports = new ArrayList<>();
    try (KeyLocks.Held ignored = store.lock(keys, /* exclusive= */ false)) {
      long stamp = store.stampForWrite();
      Map<K, StoredEntry<V>> olds = store.getAll(List.copyOf(keys));
      Map<K, StoredEntry<V>> nexts = new HashMap<>();
      values.forEach((key, value) -> nexts.put(key, encode(value, olds.get(key), stamp)));
      EntryStore<K, V>.Change change = store.beginChange(keys);
      keys.forEach(key -> change.keep(key, keptIfWriterFails(olds.get(key), nexts.get(key))));
      Consumer<K> onWritten =
          key -> {
            StoredEntry<V> old = olds.get(key);
            StoredEntry<V> next = nexts.get(key);
            V before = old == null ? null : old.liveValue();
            change.keep(key, next);
            reports.add(() -> reporter.report(key, old, before, next, true, startNanos));
          };
      change.run(() -> writer.accept(onWritten));
    } finally {
      reports.forEach(Runnable::run);
    }
  }
}
