package dev.shoal.jcache;

import static java.util.Objects.requireNonNull;

import dev.shoal.client.guard.Guard;
import dev.shoal.client.guard.GuardedCache;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.function.Consumer;
import javax.cache.Cache;
import org.jspecify.annotations.Nullable;

/** Carries out operations that read entries, or load them. */
record ReadOperations<K, V>(
    EntryStore<K, V> store,
    SystemOfRecord<K, V> source,
    CacheStatistics statistics,
    WriteOperations<K, V> writes) {

  Map<K, V> getAll(List<K> keys) {
    long startNanos = System.nanoTime();
    Map<K, StoredEntry<V>> entries = store.getAll(keys);
    Map<K, V> found = new HashMap<>();
    List<K> missing = new ArrayList<>();
    for (K key : keys) {
      V value = access(key, entries.get(key));
      statistics.countGet(value != null, startNanos);
      if (value == null) {
        missing.add(key);
      } else {
        found.put(key, value);
      }
    }
    if (source.readsThrough()) {
      found.putAll(load(missing, Map.of()));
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
    Map<K, StoredEntry<V>> live = new HashMap<>();
    store
        .getAll(keys)
        .forEach((key, entry) -> {
          if (entry.liveValue() == null) {
            writes.touch(key, entry);
          } else {
            live.put(key, entry);
          }
        });
    if (replace) {
      load(keys, live);
    } else {
      load(keys.stream().filter(key -> !live.containsKey(key)).toList(), Map.of());
    }
  }

  /**
   * Goes over the live entries of the whole fleet. It lists their keys first, and reads each in
   * turn.
   */
  Iterator<Cache.Entry<K, V>> iterator(Consumer<K> remover) {
    Iterator<K> keys = store.allKeys().iterator();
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
        long startNanos = System.nanoTime();
        if (!hasNext()) {
          throw new NoSuchElementException();
        }
        Cache.Entry<K, StoredEntry<V>> entry = requireNonNull(ahead);
        ahead = null;
        last = entry.getKey();
        writes.touch(entry.getKey(), entry.getValue());
        statistics.countGet(true, startNanos);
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
    writes.touch(key, entry);
    return value;
  }

  /**
   * Loads the keys under fill leases. {@code replaced} has the live entries that they had, if any.
   */
  private Map<K, V> load(List<K> keys, Map<K, StoredEntry<V>> replaced) {
    long startNanos = System.nanoTime();
    Map<K, V> values = new HashMap<>();
    for (List<K> batch : GuardedCache.batchesOf(keys)) {
      Map<K, StoredEntry<V>> loaded = new HashMap<>();
      try (EntryStore<K, V>.Load load = store.beginLoad(batch, !replaced.isEmpty())) {
        source
            .load(batch)
            .forEach((key, value) ->
                loaded.put(key, writes.encode(value, replaced.get(key), Guard.NONE)));
        load.fill(loaded);
      }
      loaded.forEach((key, entry) -> {
        values.put(key, requireNonNull(entry.value()));
        StoredEntry<V> old = replaced.get(key);
        writes
            .reporter()
            .report(key, old, old == null ? null : old.value(), entry, false, startNanos);
      });
    }
    return values;
  }
}
