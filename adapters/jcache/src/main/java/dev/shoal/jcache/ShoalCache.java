package dev.shoal.jcache;

import static java.lang.System.Logger.Level.WARNING;
import static java.util.Objects.requireNonNull;

import dev.shoal.jcache.WriteOperations.Kind;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import javax.cache.configuration.CacheEntryListenerConfiguration;
import javax.cache.configuration.Configuration;
import javax.cache.configuration.MutableConfiguration;
import javax.cache.integration.CompletionListener;
import javax.cache.processor.EntryProcessor;
import javax.cache.processor.EntryProcessorException;
import javax.cache.processor.EntryProcessorResult;
import org.jspecify.annotations.Nullable;

/**
 * A JCache cache whose entries are in a Shoal fleet. This class checks arguments, and leaves the
 * work to {@link ReadOperations} and {@link WriteOperations}.
 */
public final class ShoalCache<K, V> implements Cache<K, V> {
  private static final System.Logger LOG = System.getLogger(ShoalCache.class.getName());

  private final ShoalCacheManager manager;
  private final String name;
  private final MutableConfiguration<K, V> configuration;
  private final EntryListeners<K, V> listeners = new EntryListeners<>(this);
  private final EntryStore<K, V> store;
  private final SystemOfRecord<K, V> source;
  private final WriteOperations<K, V> writes;
  private final ReadOperations<K, V> reads;
  private final SpringCalls<K, V> spring;
  private final ManagementBeans beans;
  private final AtomicBoolean closed = new AtomicBoolean();

  ShoalCache(
      ShoalCacheManager manager,
      String name,
      MutableConfiguration<K, V> configuration,
      EntryStore<K, V> store) {
    this.manager = manager;
    this.name = name;
    this.configuration = configuration;
    this.store = store;
    source = new SystemOfRecord<>(configuration);
    CacheStatistics statistics = new CacheStatistics();
    ExpiryCalculator expiry = new ExpiryCalculator(configuration.getExpiryPolicyFactory().create());
    ChangeReporter<K, V> reporter = new ChangeReporter<>(listeners, statistics);
    writes = new WriteOperations<>(store, source, expiry, reporter, this::checked);
    reads = new ReadOperations<>(store, source, statistics, writes);
    spring = new SpringCalls<>(writes);
    configuration.getCacheEntryListenerConfigurations().forEach(listeners::add);
    beans = new ManagementBeans(this, configuration, statistics);
    beans.enableManagement(configuration.isManagementEnabled());
    beans.enableStatistics(configuration.isStatisticsEnabled());
  }

  @Override
  public @Nullable V get(K key) {
    V value = reads.getAll(List.of(key(key))).get(key);
    if (value == null) {
      spring.onMiss(key);
    }
    return value;
  }

  @Override
  public Map<K, V> getAll(Set<? extends K> keys) {
    return reads.getAll(keys(keys));
  }

  @Override
  public boolean containsKey(K key) {
    return !reads.present(List.of(key(key))).isEmpty();
  }

  /** Loads on the calling thread. */
  @Override
  public void loadAll(Set<? extends K> keys, boolean replace, @Nullable CompletionListener done) {
    List<K> wanted = keys(keys);
    try {
      if (source.canLoad()) {
        reads.loadAll(wanted, replace);
      }
    } catch (CacheException failure) {
      if (done == null) {
        LOG.log(WARNING, "Loading into cache " + name + " failed", failure);
      } else {
        done.onException(failure);
      }
      return;
    }
    if (done != null) {
      done.onCompletion();
    }
  }

  @Override
  public void put(K key, V value) {
    if (spring.isResultOfMiss(key(key))) {
      spring.putResult(key, checked(value));
    } else {
      writes.overwrite(key, checked(value));
    }
  }

  @Override
  public @Nullable V getAndPut(K key, V value) {
    return applyReading(key, value, draft -> draft.swap(value));
  }

  @Override
  public void putAll(Map<? extends K, ? extends V> entries) {
    checkOpen();
    keys(entries.keySet());
    entries.values().forEach(this::checked);
    writes.putAll(new LinkedHashMap<>(entries));
  }

  @Override
  public boolean putIfAbsent(K key, V value) {
    return applyReading(key, value, draft -> draft.exists() ? draft.peek() : draft.swap(value))
        == null;
  }

  @Override
  public boolean remove(K key) {
    return writes.apply(key(key), Kind.BLIND, draft -> draft.swap(null) != null);
  }

  @Override
  public boolean remove(K key, V expected) {
    return applyReading(key, expected, draft -> draft.swapIf(expected, null));
  }

  @Override
  public @Nullable V getAndRemove(K key) {
    return writes.<@Nullable V>apply(key(key), Kind.READING, draft -> draft.swap(null));
  }

  @Override
  public boolean replace(K key, V expected, V value) {
    checkOpen();
    checked(expected);
    return applyReading(key, value, draft -> draft.swapIf(expected, value));
  }

  @Override
  public boolean replace(K key, V value) {
    return getAndReplace(key, value) != null;
  }

  @Override
  public @Nullable V getAndReplace(K key, V value) {
    return applyReading(key, value, draft -> draft.exists() ? draft.swap(value) : null);
  }

  @Override
  public void removeAll(Set<? extends K> keys) {
    writes.removeAll(new LinkedHashSet<>(keys(keys)));
  }

  /**
   * Removes every entry. The writer and the listeners are told only of the entries that {@link
   * #iterator} would return.
   */
  @Override
  public void removeAll() {
    checkOpen();
    if (source.writesThrough() || !listeners.isEmpty() || configuration.isStatisticsEnabled()) {
      removeAll(new HashSet<>(reads.present(store.allKeys())));
    }
    store.clear();
  }

  @Override
  public void clear() {
    checkOpen();
    store.clear();
  }

  /** Without a writer, the processor runs again if another caller changes the entry meanwhile. */
  @Override
  public <T> T invoke(K key, EntryProcessor<K, V, T> processor, Object... arguments) {
    key(key);
    requireNonNull(processor, "the entry processor");
    Function<DraftEntry<K, V>, T> operation =
        draft -> {
          try {
            return processor.process(draft, arguments);
          } catch (Exception failure) {
            throw processing(failure);
          }
        };
    return spring.isSynchronizedLoad(processor)
        ? spring.loadOnce(key, operation)
        : writes.apply(key, Kind.READING, operation);
  }

  @Override
  public <T> Map<K, EntryProcessorResult<T>> invokeAll(
      Set<? extends K> keys, EntryProcessor<K, V, T> processor, Object... arguments) {
    List<K> checked = keys(keys);
    requireNonNull(processor, "the entry processor");
    Map<K, EntryProcessorResult<T>> results = new HashMap<>();
    for (K key : checked) {
      try {
        T result = invoke(key, processor, arguments);
        if (result != null) {
          results.put(key, () -> result);
        }
      } catch (CacheException failure) {
        results.put(
            key,
            () -> {
              throw processing(failure);
            });
      }
    }
    return results;
  }

  /**
   * Iterates over the entries of the whole fleet. While a node or the sidecar is of the first
   * release, which cannot list its keys, it covers only the last 10,000 keys that this process has
   * used.
   */
  @Override
  public Iterator<Entry<K, V>> iterator() {
    checkOpen();
    return reads.iterator(this::remove);
  }

  @Override
  public synchronized void registerCacheEntryListener(
      CacheEntryListenerConfiguration<K, V> listener) {
    checkOpen();
    configuration.addCacheEntryListenerConfiguration(listener);
    listeners.add(listener);
  }

  @Override
  public synchronized void deregisterCacheEntryListener(
      CacheEntryListenerConfiguration<K, V> listener) {
    checkOpen();
    configuration.removeCacheEntryListenerConfiguration(listener);
    listeners.remove(listener::equals);
  }

  @Override
  public synchronized <C extends Configuration<K, V>> C getConfiguration(Class<C> type) {
    return Unwrapper.as(type, new MutableConfiguration<>(configuration));
  }

  @Override
  public String getName() {
    return name;
  }

  @Override
  public CacheManager getCacheManager() {
    return manager;
  }

  /** Leaves the entries in the fleet. */
  @Override
  public void close() {
    if (!closed.getAndSet(true)) {
      manager.forget(this);
      beans.enableManagement(false);
      beans.enableStatistics(false);
      listeners.remove(every -> true);
      source.close();
      QuietCloser.close(writes.expiry().policy());
    }
  }

  @Override
  public boolean isClosed() {
    return closed.get();
  }

  @Override
  public <T> T unwrap(Class<T> type) {
    return Unwrapper.as(type, this);
  }

  ManagementBeans beans() {
    return beans;
  }

  void checkTypes(Class<?> keys, Class<?> values) {
    if (!keys.equals(configuration.getKeyType()) || !values.equals(configuration.getValueType())) {
      throw new ClassCastException(
          "Cache %s maps %s to %s".formatted(name, beans.getKeyType(), beans.getValueType()));
    }
  }

  private <T extends @Nullable Object> T applyReading(
      K key, V given, Function<DraftEntry<K, V>, T> operation) {
    key(key);
    checked(given);
    return writes.apply(key, Kind.READING, operation);
  }

  private K key(K key) {
    checkOpen();
    return configuration.getKeyType().cast(requireNonNull(key, "a key"));
  }

  private List<K> keys(Set<? extends K> keys) {
    checkOpen();
    return keys.stream().map(this::key).toList();
  }

  private V checked(V value) {
    return configuration.getValueType().cast(requireNonNull(value, "a value"));
  }

  private void checkOpen() {
    if (closed.get()) {
      throw new IllegalStateException("Cache " + name + " is closed");
    }
  }

  private static EntryProcessorException processing(Exception failure) {
    return failure instanceof EntryProcessorException own
        ? own
        : new EntryProcessorException(failure);
  }
}
