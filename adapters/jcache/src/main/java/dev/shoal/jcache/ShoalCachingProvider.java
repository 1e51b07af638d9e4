package dev.shoal.jcache;

import java.net.URI;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import javax.cache.CacheManager;
import javax.cache.configuration.OptionalFeature;
import javax.cache.spi.CachingProvider;
import org.jspecify.annotations.Nullable;

/** The provider that {@code Caching.getCachingProvider()} finds on the class path. */
public final class ShoalCachingProvider implements CachingProvider {
  /** A node or sidecar, as {@code host:port}. By default as for {@code Shoal.connect()}. */
  public static final String ADDRESS = "shoal.jcache.address";

  /** Classes beyond the JDK's that keys and values may hold, with commas between them. */
  public static final String ALLOWED_CLASSES = "shoal.jcache.allowed-classes";

  /** True for the roll-out during which other processes still use this provider's first release. */
  public static final String BESIDE_FIRST_RELEASE = "shoal.jcache.beside-first-release";

  private static final URI DEFAULT_URI = URI.create("shoal");

  private record Identity(URI uri, ClassLoader loader) {}

  private final Map<Identity, ShoalCacheManager> managers = new ConcurrentHashMap<>();

  /** A property that is not given here is taken from the system properties. */
  @Override
  public CacheManager getCacheManager(
      @Nullable URI uri, @Nullable ClassLoader loader, @Nullable Properties properties) {
    Properties own = new Properties();
    if (properties != null) {
      own.putAll(properties);
    }
    return managers.computeIfAbsent(
        identity(uri, loader), made -> new ShoalCacheManager(this, made.uri(), made.loader(), own));
  }

  @Override
  public CacheManager getCacheManager(@Nullable URI uri, @Nullable ClassLoader loader) {
    return getCacheManager(uri, loader, null);
  }

  @Override
  public CacheManager getCacheManager() {
    return getCacheManager(null, null);
  }

  @Override
  public ClassLoader getDefaultClassLoader() {
    return getClass().getClassLoader();
  }

  @Override
  public URI getDefaultURI() {
    return DEFAULT_URI;
  }

  @Override
  public Properties getDefaultProperties() {
    return new Properties();
  }

  @Override
  public void close() {
    closeWhere(any -> true);
  }

  @Override
  public void close(@Nullable ClassLoader loader) {
    closeWhere(open -> open.loader().equals(identity(null, loader).loader()));
  }

  @Override
  public void close(@Nullable URI uri, @Nullable ClassLoader loader) {
    closeWhere(identity(uri, loader)::equals);
  }

  @Override
  public boolean isSupported(OptionalFeature feature) {
    return false;
  }

  void forget(ShoalCacheManager closed) {
    managers.values().remove(closed);
  }

  private void closeWhere(Predicate<Identity> chosen) {
    managers.forEach((identity, manager) -> {
      if (chosen.test(identity)) {
        manager.close();
      }
    });
  }

  private Identity identity(@Nullable URI uri, @Nullable ClassLoader loader) {
    return new Identity(
        uri == null ? DEFAULT_URI : uri, loader == null ? getDefaultClassLoader() : loader);
  }
}
