package dev.shoal.jcache;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.shoal.client.Codec;
import dev.shoal.client.Shoal;
import java.net.URI;
import java.net.URLEncoder;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.stream.Stream;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import javax.cache.configuration.CompleteConfiguration;
import javax.cache.configuration.Configuration;
import javax.cache.configuration.MutableConfiguration;
import javax.cache.spi.CachingProvider;
import org.jspecify.annotations.Nullable;

/**
 * One connection to a fleet, and the caches that this process has configured. Caches of the same
 * name, under managers of the same URI, share their entries across processes.
 */
public final class ShoalCacheManager implements CacheManager {
  /** What Spring's cache annotations use for a key of several parts, and for null. */
  private static final List<String> SPRING_CLASSES =
      List.of(
          "org.springframework.cache.interceptor.SimpleKey",
          "org.springframework.cache.support.NullValue");

  private final ShoalCachingProvider provider;
  private final URI uri;
  private final ClassLoader loader;
  private final Properties properties;
  private final Shoal shoal;
  private final Map<String, ShoalCache<?, ?>> caches = new ConcurrentHashMap<>();
  private volatile boolean closed;

  ShoalCacheManager(
      ShoalCachingProvider provider, URI uri, ClassLoader loader, Properties properties) {
    this.provider = provider;
    this.uri = uri;
    this.loader = loader;
    this.properties = properties;
    String address = setting(ShoalCachingProvider.ADDRESS);
    shoal = address.isEmpty() ? Shoal.connect() : Shoal.builder().address(address).connect();
  }

  @Override
  public synchronized <K, V, C extends Configuration<K, V>> Cache<K, V> createCache(
      String name, C configuration) {
    if (getCache(name) != null) {
      throw new CacheException("There is already a cache named '" + name + "'");
    }
    if (!configuration.isStoreByValue()) {
      throw new UnsupportedOperationException(
          "Shoal keeps entries in another process, so it cannot store by reference");
    }
    MutableConfiguration<K, V> own =
        configuration instanceof CompleteConfiguration<K, V> complete
            ? new MutableConfiguration<>(complete)
            : new MutableConfiguration<K, V>()
                .setTypes(configuration.getKeyType(), configuration.getValueType());
    EntryStore<K, V> store =
        new EntryStore<>(shoal, namespace(name), codec(own), isBesideFirstRelease());
    ShoalCache<K, V> cache = new ShoalCache<>(this, name, own, store);
    caches.put(name, cache);
    return cache;
  }

  @Override
  public <K, V> @Nullable Cache<K, V> getCache(String name, Class<K> keys, Class<V> values) {
    requireNonNull(keys, "the key type");
    requireNonNull(values, "the value type");
    ShoalCache<K, V> cache = getCache(name);
    if (cache != null) {
      cache.checkTypes(keys, values);
    }
    return cache;
  }

  @Override
  @SuppressWarnings("unchecked") // The API leaves this check to the caller.
  public <K, V> @Nullable ShoalCache<K, V> getCache(String name) {
    checkOpen();
    return (ShoalCache<K, V>) caches.get(requireNonNull(name, "the name of a cache"));
  }

  @Override
  public Iterable<String> getCacheNames() {
    checkOpen();
    return List.copyOf(caches.keySet());
  }

  /** Removes the entries for every process. */
  @Override
  public void destroyCache(String name) {
    withCache(
        name,
        cache -> {
          cache.clear();
          cache.close();
        });
  }

  @Override
  public void enableManagement(String name, boolean enabled) {
    withCache(name, cache -> cache.beans().enableManagement(enabled));
  }

  @Override
  public void enableStatistics(String name, boolean enabled) {
    withCache(name, cache -> cache.beans().enableStatistics(enabled));
  }

  /** Leaves the entries in the fleet. */
  @Override
  public void close() {
    closed = true;
    provider.forget(this);
    caches.values().forEach(ShoalCache::close);
    shoal.close();
  }

  @Override
  public boolean isClosed() {
    return closed;
  }

  @Override
  public CachingProvider getCachingProvider() {
    return provider;
  }

  @Override
  public URI getURI() {
    return uri;
  }

  @Override
  public ClassLoader getClassLoader() {
    return loader;
  }

  @Override
  public Properties getProperties() {
    return properties;
  }

  @Override
  public <T> T unwrap(Class<T> type) {
    return Unwrapper.as(type, this);
  }

  void forget(ShoalCache<?, ?> cache) {
    caches.remove(cache.getName(), cache);
  }

  private void withCache(String name, Consumer<ShoalCache<?, ?>> action) {
    ShoalCache<?, ?> cache = getCache(name);
    if (cache != null) {
      action.accept(cache);
    }
  }

  private String namespace(String name) {
    String manager = uri.equals(provider.getDefaultURI()) ? "" : uri.toString();
    return "jcache/" + URLEncoder.encode(manager, UTF_8) + "/" + URLEncoder.encode(name, UTF_8);
  }

  private Codec<Object> codec(Configuration<?, ?> configuration) {
    List<String> allowed = new ArrayList<>(SPRING_CLASSES);
    Stream.of(configuration.getKeyType(), configuration.getValueType())
        .filter(type -> !type.isArray())
        .forEach(type -> allowed.add(type.getName()));
    Stream.of(setting(ShoalCachingProvider.ALLOWED_CLASSES).split("[,\\s]+"))
        .filter(pattern -> !pattern.isEmpty())
        .forEach(allowed::add);
    return Codec.serializing(loader, allowed);
  }

  private boolean isBesideFirstRelease() {
    String chosen = setting(ShoalCachingProvider.BESIDE_FIRST_RELEASE);
    if (!chosen.matches("(?i)true|false|")) {
      throw new CacheException(
          ShoalCachingProvider.BESIDE_FIRST_RELEASE + " is '" + chosen + "'. Write true or false");
    }
    return Boolean.parseBoolean(chosen);
  }

  private String setting(String name) {
    return properties.getProperty(name, System.getProperty(name, "")).strip();
  }

  private void checkOpen() {
    if (closed) {
      throw new IllegalStateException("The cache manager " + uri + " is closed");
    }
  }
}
