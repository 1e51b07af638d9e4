package dev.shoal.jcache;

import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.configuration.MutableConfiguration;
import javax.cache.integration.CacheLoader;
import javax.cache.integration.CacheWriter;

/** A system of record, which lets a test act just before and just after each of its calls. */
final class MapDatabase implements CacheLoader<String, String>, CacheWriter<String, String> {
  final Map<String, String> rows = new ConcurrentHashMap<>();
  final AtomicInteger writes = new AtomicInteger();
  volatile Runnable beforeEachCall = () -> {};
  volatile Runnable afterEachCall = () -> {};

  /** Is told of each change, with null for a deleted row. */
  volatile BiConsumer<String, String> onChange = (key, value) -> {};

  Cache<String, String> cacheIn(CacheManager manager) {
    return manager.createCache(
        "rows",
        new MutableConfiguration<String, String>()
            .setReadThrough(true)
            .setWriteThrough(true)
            .setCacheLoaderFactory(() -> this)
            .setCacheWriterFactory(() -> this));
  }

  void afterNextCall(Runnable step) {
    afterEachCall =
        () -> {
          afterEachCall = () -> {};
          step.run();
        };
  }

  @Override
  public String load(String key) {
    beforeEachCall.run();
    String value = rows.get(key);
    afterEachCall.run();
    return value;
  }

  @Override
  public Map<String, String> loadAll(Iterable<? extends String> keys) {
    Map<String, String> loaded = new HashMap<>();
    keys.forEach(key -> loaded.put(key, load(key)));
    return loaded;
  }

  @Override
  public void write(Cache.Entry<? extends String, ? extends String> entry) {
    change(entry.getKey(), entry.getValue());
  }

  @Override
  public void writeAll(Collection<Cache.Entry<? extends String, ? extends String>> entries) {
    entries.forEach(this::write);
    entries.clear();
  }

  @Override
  public void delete(Object key) {
    change((String) key, null);
  }

  @Override
  public void deleteAll(Collection<?> keys) {
    keys.forEach(this::delete);
    keys.clear();
  }

  private void change(String key, String value) {
    beforeEachCall.run();
    writes.incrementAndGet();
    rows.compute(key, (same, old) -> value);
    onChange.accept(key, value);
    afterEachCall.run();
  }
}
