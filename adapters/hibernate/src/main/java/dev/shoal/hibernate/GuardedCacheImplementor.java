package dev.shoal.hibernate;

import dev.shoal.hibernate.changes.BootMapping;
import dev.shoal.hibernate.changes.InvalidationRules;
import dev.shoal.hibernate.format.KeyEncoder;
import dev.shoal.hibernate.layout.CacheLayout;
import dev.shoal.hibernate.layout.CacheSettings;
import dev.shoal.hibernate.region.EntityAccess;
import dev.shoal.hibernate.region.GuardedQueryCache;
import dev.shoal.hibernate.region.QueryRegion;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.hibernate.cache.internal.EnabledCaching;
import org.hibernate.cache.internal.TimestampsCacheDisabledImpl;
import org.hibernate.cache.spi.QueryResultsCache;
import org.hibernate.cache.spi.QueryResultsRegion;
import org.hibernate.cache.spi.TimestampsCache;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.persister.entity.EntityPersister;
import org.jspecify.annotations.Nullable;

/**
 * Hibernate's cache service for one session factory, with guards in place of the table timestamps
 * that normally invalidate query results. Those are unsafe in a shared cache: they compare the
 * clocks of different machines, and an evicted timestamp is taken to mean that its table has not
 * changed.
 */
final class GuardedCacheImplementor extends EnabledCaching {
  private static final long serialVersionUID = 1;

  private record LayoutAndRules(CacheLayout layout, InvalidationRules rules) {}

  private final transient CacheSettings settings;
  private final transient BootMapping bootMapping = new BootMapping();
  private final transient TimestampsCache noTimestamps = new TimestampsCacheDisabledImpl();
  private final transient Map<QueryResultsRegion, GuardedQueryCache> queries =
      new ConcurrentHashMap<>();
  private transient volatile @Nullable LayoutAndRules mapped;

  GuardedCacheImplementor(SessionFactoryImplementor factory, ShoalRegionFactory regions) {
    super(factory);
    settings = regions.settings();
  }

  /** Returns the session factory's cache service, or null if it uses another cache or none. */
  static @Nullable GuardedCacheImplementor of(SessionFactoryImplementor factory) {
    return factory.getCache() instanceof GuardedCacheImplementor cache ? cache : null;
  }

  BootMapping bootMapping() {
    return bootMapping;
  }

  CacheLayout layout() {
    return mapped().layout();
  }

  InvalidationRules rules() {
    return mapped().rules();
  }

  @Override
  public TimestampsCache getTimestampsCache() {
    return noTimestamps;
  }

  @Override
  public @Nullable QueryResultsCache getDefaultQueryResultsCache() {
    return guarded(super.getDefaultQueryResultsCache());
  }

  @Override
  public @Nullable QueryResultsCache getQueryResultsCache(@Nullable String region) {
    return guarded(super.getQueryResultsCache(region));
  }

  /**
   * The application must learn of a failure here, unlike a stateless session that only refreshes.
   */
  @Override
  public void evictEntityData(String entityName, Object id) {
    SessionFactoryImplementor factory = getSessionFactory();
    EntityPersister entity = factory.getMappingMetamodel().getEntityDescriptor(entityName);
    if (entity.getCacheAccessStrategy() instanceof EntityAccess access) {
      access.evictConfirmed(KeyEncoder.ofId(id, entity.getIdentifierType(), factory, null));
    }
  }

  private @Nullable QueryResultsCache guarded(@Nullable QueryResultsCache standard) {
    return standard == null
        ? null
        : queries.computeIfAbsent(
            standard.getRegion(), region -> new GuardedQueryCache((QueryRegion) region));
  }

  // This is made on first use, because Hibernate starts its cache before it has mapped the
  // entities.
  private LayoutAndRules mapped() {
    LayoutAndRules known = mapped;
    if (known != null) {
      return known;
    }
    synchronized (this) {
      if (mapped == null) {
        CacheLayout layout = new CacheLayout(getSessionFactory(), settings);
        mapped = new LayoutAndRules(layout, new InvalidationRules(layout, bootMapping));
      }
      return mapped;
    }
  }
}
