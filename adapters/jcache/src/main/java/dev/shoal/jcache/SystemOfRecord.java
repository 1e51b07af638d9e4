package dev.shoal.jcache;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import javax.cache.Cache;
import javax.cache.configuration.CompleteConfiguration;
import javax.cache.integration.CacheLoader;
import javax.cache.integration.CacheLoaderException;
import javax.cache.integration.CacheWriter;
import javax.cache.integration.CacheWriterException;
import org.jspecify.annotations.Nullable;

/**
 * Calls the application's {@link CacheLoader} and {@link CacheWriter}, and wraps their failures in
 * JCache's exceptions.
 */
final class SystemOfRecord<K, V> {
  private final @Nullable CacheLoader<K, V> loader;
  private final @Nullable CacheWriter<K, V> writer;
  private final boolean readThrough;

  @SuppressWarnings("unchecked") // A writer of supertypes takes these types too.
  SystemOfRecord(CompleteConfiguration<K, V> configuration) {
    var loaders = configuration.getCacheLoaderFactory();
    var writers = configuration.getCacheWriterFactory();
    loader = loaders == null ? null : loaders.create();
    writer =
        writers == null || !configuration.isWriteThrough()
            ? null
            : (CacheWriter<K, V>) writers.create();
    readThrough = loader != null && configuration.isReadThrough();
  }

  boolean canLoad() {
    return loader != null;
  }

  boolean readsThrough() {
    return readThrough;
  }

  boolean writesThrough() {
    return writer != null;
  }

  /** Leaves out the keys that have no value. */
  Map<K, V> load(List<K> keys) {
    try {
      CacheLoader<K, V> from = requireNonNull(loader);
      Function<K, @Nullable V> loaded = keys.size() == 1 ? from::load : from.loadAll(keys)::get;
      Map<K, V> found = new HashMap<>();
      for (K key : keys) {
        V value = loaded.apply(key);
        if (value != null) {
          found.put(key, value);
        }
      }
      return found;
    } catch (RuntimeException failure) {
      throw failure instanceof CacheLoaderException ? failure : new CacheLoaderException(failure);
    }
  }

  void write(K key, V value) {
    withWriter(to -> to.write(new ShoalEntry<>(key, value)));
  }

  void delete(K key) {
    withWriter(to -> to.delete(key));
  }

  /**
   * Gives the entries to the writer, and calls {@code written} for each that it wrote, even if it
   * failed for others and this then throws.
   */
  void writeAll(Map<? extends K, ? extends V> entries, Consumer<K> written) {
    Collection<Cache.Entry<? extends K, ? extends V>> left = new ArrayList<>();
    entries.forEach((key, value) -> left.add(new ShoalEntry<K, V>(key, value)));
    Set<K> failed = new HashSet<>();
    try {
      withWriter(to -> to.writeAll(left));
    } catch (CacheWriterException failure) {
      left.forEach(entry -> failed.add(entry.getKey()));
      throw failure;
    } finally {
      entries.forEach((key, value) -> {
        if (!failed.contains(key)) {
          written.accept(key);
        }
      });
    }
  }

  /**
   * Has the writer delete the keys, and calls {@code deleted} for each that it deleted, even if it
   * failed for others and this then throws.
   */
  void deleteAll(Collection<? extends K> keys, Consumer<K> deleted) {
    Set<K> left = new HashSet<>(keys);
    try {
      if (!left.isEmpty()) {
        withWriter(to -> to.deleteAll(left));
      }
      left.clear();
    } finally {
      keys.stream().filter(key -> !left.contains(key)).forEach(deleted);
    }
  }

  void close() {
    QuietCloser.close(loader);
    QuietCloser.close(writer);
  }

  private void withWriter(Consumer<CacheWriter<K, V>> action) {
    try {
      if (writer != null) {
        action.accept(writer);
      }
    } catch (RuntimeException failure) {
      throw failure instanceof CacheWriterException ? failure : new CacheWriterException(failure);
    }
  }
}
