package dev.shoal.hibernate;

import org.hibernate.cache.spi.QueryResultsRegion;
import org.hibernate.cache.spi.TimestampsRegion;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.jspecify.annotations.Nullable;

/**
 * A region of query results. Only {@link GuardedQueryCache} reads and writes it, through its
 * namespace, so the methods by which Hibernate would do so have no effect.
 */
final class QueryRegion implements QueryResultsRegion, TimestampsRegion {
  private final ShoalRegionFactory factory;
  private final String name;
  private final CacheNamespace namespace;

  QueryRegion(ShoalRegionFactory factory, String name) {
    this.factory = factory;
    this.name = name;
    namespace = factory.namespace(name + "#queries");
  }

  CacheNamespace namespace() {
    return namespace;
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
  public ShoalRegionFactory getRegionFactory() {
    return factory;
  }

  @Override
  public void clear() {
    namespace.clear();
  }

  @Override
  public void destroy() {}
}
