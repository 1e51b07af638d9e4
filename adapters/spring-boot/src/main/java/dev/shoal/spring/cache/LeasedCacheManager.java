package dev.shoal.spring.cache;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shoal.client.Codec;
import dev.shoal.client.Shoal;
import dev.shoal.client.guard.GuardedCache;
import java.net.URLEncoder;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Function;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.CacheManager;

/** Spring's caches in the fleet. A cache is made when it is first asked for. */
public final class LeasedCacheManager implements CacheManager {
  private final Shoal shoal;
  private final String prefix;
  private final Function<String, Duration> lifetimes;
  private final Codec<Optional<Object>> values;
  private final boolean writeOnly;
  private final @Nullable DataSource fencedDatabase;
  private final Map<String, LeasedCache> caches = new ConcurrentHashMap<>();
  private final List<Consumer<LeasedCache>> observers = new ArrayList<>();

  /**
   * Creates a manager.
   *
   * @param prefix keeps these caches apart from those of the same names in other applications
   * @param lifetimes gives how long the entries of each cache are kept, by its name
   * @param writeOnly whether to invalidate only, and read and store nothing
   * @param fencedDatabase the database in whose transactions the commit fence is taken, if any
   */
  public LeasedCacheManager(
      Shoal shoal,
      String prefix,
      Function<String, Duration> lifetimes,
      Codec<Optional<Object>> values,
      boolean writeOnly,
      @Nullable DataSource fencedDatabase) {
    this.fencedDatabase = fencedDatabase;
    this.shoal = shoal;
    this.prefix = prefix;
    this.lifetimes = lifetimes;
    this.values = values;
    this.writeOnly = writeOnly;
  }

  @Override
  public LeasedCache getCache(String name) {
    LeasedCache known = caches.get(name);
    return known != null ? known : create(name);
  }

  @Override
  public Collection<String> getCacheNames() {
    return new TreeSet<>(caches.keySet());
  }

  /** Tells the observer of each cache that there is, and of each that is made later. */
  public synchronized void observeCaches(Consumer<LeasedCache> observer) {
    observers.add(observer);
    caches.values().forEach(observer);
  }

  private synchronized LeasedCache create(String name) {
    LeasedCache cache = caches.get(name);
    if (cache == null) {
      String namespace =
          "spring/" + URLEncoder.encode(prefix, UTF_8) + "/" + URLEncoder.encode(name, UTF_8);
      GuardedCache fleet = new GuardedCache(shoal, namespace, lifetimes.apply(name));
      cache =
          new LeasedCache(new CacheStore(name, shoal, fleet, values, writeOnly, fencedDatabase));
      caches.put(name, cache);
      for (Consumer<LeasedCache> observer : observers) {
        observer.accept(cache);
      }
    }
    return cache;
  }
}
