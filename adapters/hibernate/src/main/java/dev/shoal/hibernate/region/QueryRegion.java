package dev.shoal.hibernate.region;

import dev.shoal.hibernate.layout.CacheLayout;
import dev.shoal.hibernate.layout.CacheNamespace;
import java.util.function.Supplier;
import org.hibernate.cache.spi.QueryResultsRegion;
import org.hibernate.cache.spi.RegionFactory;
import org.hibernate.cache.spi.TimestampsRegion;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.jspecify.annotations.Nullable;

/**
 * A region of query results. Only {@link GuardedQueryCache} reads and writes it, through its
 * namespace, so the methods by which Hibernate would do so have no effect.
 */
public final class QueryRegion implements QueryResultsRegion, TimestampsRegion {
  private final RegionFactory factory;
  private final String name;
  private final Supplier<CacheLayout> layout;
  private volatile @Nullable CacheNamespace namespace;

  public QueryRegion(RegionFactory factory, String name, Supplier<CacheLayout> layout) {
    this.factory = factory;
    this.name = name;
    this.layout = layout;
  }

  CacheLayout layout() {
    return layout.get();
  }

  CacheNamespace namespace() {
    CacheNamespace known = namespace;
    if (known == null) {
      known = layout().newQueryNamespace(name);
      namespace = known;
    }
    return known;
  }

  @Override
  public @Nullable Object getFromCache(Object key, SharedSessionContractImplementor session) {
    return null;
  }

  @Override
  public void putIntoCache(Object key, Object value, SharedSessionContractImplementor session) {}

  @Override
  public String getName() {
    return name;
  }

  @Override
  public RegionFactory getRegionFactory() {
    return factory;
  }

  @Override
  public void clear() {
    namespace().evictAll();
  }

  @Override
  public void destroy() {}
}
