package dev.shoal.jcache;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Set;
import java.util.function.Consumer;
import javax.cache.Cache;
import javax.cache.event.EventType;
import org.jspecify.annotations.Nullable;

/** Carries out operations that read entries, or load them. */
record ReadOperations<K, V>(
    EntryStore<K, V> store,
    SystemOfRecord<K, V> source,
    ExpiryCalculator expiry,
    EntryListeners<K, V> listeners,
    CacheStatistics statistics,
    WriteOperations<K, V> changes) {

  Map<K, V> getAll(List<K> keys) {
    long start = System.nanoTime();
    Map<K, StoredEntry<V>> entries = store.getAll(keys);
    Map<K, V> found = new HashMap<>();
    List<K> missing = new ArrayList<>();
    for (K key : keys) {
      V value = access(key, entries.get(key));
      statistics.countGet(value != null, start);
      if (value == null) {
        missing.add(key);
      } else {
        found.put(key, value);
      }
    }
    if (source.readsThrough()) {
      found.putAll(load(missing));
    }
    return found;
  }

  /** Returns the keys that have an unexpired entry. This does not count as an access for expiry. */
  List<K> present(List<K> keys) {
    Map<K, StoredEntry<V>> entries = store.getAll(keys);
    entries.values().removeIf(entry -> entry.liveValue() == null);
    return keys.stream().filter(entries::containsKey).toList();
  }

  void loadAll(List<K> keys, boolean replace) {
    Set<K> present = new HashSet<>(present(keys));
    if (replace) {
      source
          .load(keys)
          .forEach((key, value) -> changes.overwrite(key, value, WriteOperations.Kind.LOADED));
      return;
    }
    List<K> absent = keys.stream().filter(key -> !present.contains(key)).toList();
    // Expired entries are removed first, because the fleet grants no fill lease for a key that
    // still has a value.
    store.getAll(absent).forEach(changes::touch);
    load(absent);
  }

  /** Goes over the live entries among the keys that this process has lately used. */
  Iterator<Cache.Entry<K, V>> iterator(Consumer<K> remover) {
    Iterator<K> keys = store.knownKeys().iterator();
    return new Iterator<>() {
      private Cache.@Nullable Entry<K, StoredEntry<V>> ahead;
      private @Nullable K last;

      @Override
      public boolean hasNext() {
        while (ahead == null && keys.hasNext()) {
          K key = keys.next();
          StoredEntry<V> entry = store.get(key);
          ahead = entry == null || entry.liveValue() == null ? null : new ShoalEntry<>(key, entry);
        }
        return ahead != null;
      }

      @Override
      public Cache.Entry<K, V> next() {
        long start = System.nanoTime();
        if (!hasNext()) {
          throw new NoSuchElementException();
        }
        Cache.Entry<K, StoredEntry<V>> entry = requireNonNull(ahead);
        ahead = null;
        last = entry.getKey();
        changes.touch(entry.getKey(), entry.getValue());
        statistics.countGet(true, start);
        return new ShoalEntry<>(entry.getKey(), requireNonNull(entry.getValue().value()));
      }

      @Override
      public void remove() {
        if (last == null) {
          throw new IllegalStateException("Call next() before remove()");
        }
        remover.accept(last);
        last = null;
      }
    };
  }

  private @Nullable V access(K key, @Nullable StoredEntry<V> entry) {
    if (entry == null) {
      return null;
    }
    V value = entry.liveValue();
    changes.touch(key, entry);
    return value;
  }

  private Map<K, V> load(List<K> keys) {
    Map<K, V> values = new HashMap<>();
    store
        .fill(keys, this::loadEntries)
        .forEach((key, entry) -> {
          values.put(key, requireNonNull(entry.value()));
          if (!entry.isExpired()) {
            listeners.publish(EventType.CREATED, key, entry.value(), null);
          }
        });
    return values;
  }

  private Map<K, StoredEntry<V>> loadEntries(List<K> keys) {
    Map<K, StoredEntry<V>> entries = new HashMap<>();
    source
        .load(keys)
        .forEach((key, value) -> entries.put(key, store.encode(value, expiry.onCreation())));
    return entries;
  }
}
