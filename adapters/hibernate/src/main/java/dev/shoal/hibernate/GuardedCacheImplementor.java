package dev.shoal.hibernate;

import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.hibernate.cache.cfg.spi.DomainDataRegionConfig;
import org.hibernate.cache.internal.EnabledCaching;
import org.hibernate.cache.internal.TimestampsCacheDisabledImpl;
import org.hibernate.cache.spi.QueryResultsCache;
import org.hibernate.cache.spi.QueryResultsRegion;
import org.hibernate.cache.spi.TimestampsCache;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.event.service.spi.EventListenerRegistry;
import org.hibernate.event.spi.EventType;
import org.jspecify.annotations.Nullable;

/**
 * Hibernate's cache service, with guards in place of the table timestamps that normally invalidate
 * query results. Those are unsafe in a shared cache: they compare the clocks of different machines,
 * and an evicted timestamp is taken to mean that its table has not changed.
 */
final class GuardedCacheImplementor extends EnabledCaching {
  private static final long serialVersionUID = 1;

  private final transient CacheNamespace tables;
  private final transient TimestampsCache tableChanges = new TableChanges();
  private final transient Map<QueryResultsRegion, GuardedQueryCache> queries =
      new ConcurrentHashMap<>();

  GuardedCacheImplementor(SessionFactoryImplementor factory, ShoalRegionFactory regions) {
    super(factory);
    tables = regions.namespace("hibernate-tables");
  }

  @Override
  public void prime(Set<DomainDataRegionConfig> regions) {
    super.prime(regions);
    EventListenerRegistry events = getSessionFactory().getEventListenerRegistry();
    events.prependListeners(EventType.LOAD, (event, type) -> reads(event.getSession()).enterLoad());
    events.appendListeners(EventType.LOAD, (event, type) -> reads(event.getSession()).leaveLoad());
    events.prependListeners(
        EventType.INIT_COLLECTION, event -> reads(event.getSession()).enterLoad());
    events.appendListeners(
        EventType.INIT_COLLECTION, event -> reads(event.getSession()).leaveLoad());
  }

  @Override
  public TimestampsCache getTimestampsCache() {
    return tableChanges;
  }

  @Override
  public @Nullable QueryResultsCache getDefaultQueryResultsCache() {
    return guarded(super.getDefaultQueryResultsCache());
  }

  @Override
  public @Nullable QueryResultsCache getQueryResultsCache(@Nullable String region) {
    return guarded(super.getQueryResultsCache(region));
  }

  private @Nullable QueryResultsCache guarded(@Nullable QueryResultsCache standard) {
    return standard == null
        ? null
        : queries.computeIfAbsent(
            standard.getRegion(), region -> new GuardedQueryCache((QueryRegion) region, tables));
  }

  private static SessionReads reads(SharedSessionContractImplementor session) {
    return SessionCacheState.of(session).reads();
  }

  /** Adds the guard of each table that Hibernate is about to change to the session's writes. */
  private final class TableChanges extends TimestampsCacheDisabledImpl {
    @Override
    public void preInvalidate(String[] changed, SharedSessionContractImplementor session) {
      for (String table : changed) {
        SessionCacheState.of(session).writes().change(tables, NamespacedKey.ofTable(table));
      }
    }
  }
}
