package dev.shoal.bench.auction.members;

import dev.shoal.auction.catalog.Item;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.hibernate.Session;
import org.hibernate.boot.spi.SessionFactoryOptions;
import org.hibernate.cache.cfg.spi.CollectionDataCachingConfig;
import org.hibernate.cache.cfg.spi.DomainDataRegionBuildingContext;
import org.hibernate.cache.cfg.spi.DomainDataRegionConfig;
import org.hibernate.cache.cfg.spi.EntityDataCachingConfig;
import org.hibernate.cache.internal.SimpleCacheKeysFactory;
import org.hibernate.cache.spi.CacheKeysFactory;
import org.hibernate.cache.spi.DomainDataRegion;
import org.hibernate.cache.spi.access.CollectionDataAccess;
import org.hibernate.cache.spi.access.EntityDataAccess;
import org.hibernate.cache.spi.support.CollectionNonStrictReadWriteAccess;
import org.hibernate.cache.spi.support.DomainDataRegionTemplate;
import org.hibernate.cache.spi.support.DomainDataStorageAccess;
import org.hibernate.cache.spi.support.EntityNonStrictReadWriteAccess;
import org.hibernate.cache.spi.support.RegionFactoryTemplate;
import org.hibernate.cache.spi.support.StorageAccess;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.jspecify.annotations.Nullable;

/**
 * Lets Hibernate use a rival's cache in the fastest way. It has the non-strict strategy, which
 * takes no locks and deletes before and after a commit, and it fetches a page of results in one
 * batch.
 */
final class CacheAsideRegionFactory extends RegionFactoryTemplate {
  private static final long serialVersionUID = 1;
  private static final ThreadLocal<@Nullable Map<Long, Object>> FETCHED = new ThreadLocal<>();
  private static final List<String> REGIONS = List.of(".Item", ".User", ".Item.highest");

  private final transient CacheAsideStore store;

  CacheAsideRegionFactory(CacheAsideStore store) {
    this.store = store;
  }

  List<Item> find(Session session, List<Long> ids) {
    Set<Long> keys = HashSet.newHashSet(ids.size());
    ids.forEach(id -> keys.add(key(0, id)));
    FETCHED.set(store.getAll(keys));
    try {
      return session.findMultiple(Item.class, ids);
    } finally {
      FETCHED.remove();
    }
  }

  @Override
  public DomainDataRegion buildDomainDataRegion(
      DomainDataRegionConfig config, DomainDataRegionBuildingContext context) {
    store.use(new RivalEntryCodec(context.getSessionFactory()));
    String suffix = config.getRegionName().substring(Item.class.getPackageName().length());
    Storage storage = new Storage(store, REGIONS.indexOf(suffix));
    CacheKeysFactory keys = SimpleCacheKeysFactory.INSTANCE;
    return new DomainDataRegionTemplate(config, this, storage, keys, context) {
      @Override
      public EntityDataAccess generateEntityAccess(EntityDataCachingConfig entity) {
        return new EntityNonStrictReadWriteAccess(this, keys, storage, entity);
      }

      @Override
      public CollectionDataAccess generateCollectionAccess(CollectionDataCachingConfig collection) {
        return new CollectionNonStrictReadWriteAccess(this, keys, storage, collection);
      }
    };
  }

  @Override
  protected StorageAccess createQueryResultsRegionStorageAccess(
      String name, SessionFactoryImplementor factory) {
    throw new UnsupportedOperationException("the site caches no queries");
  }

  @Override
  protected StorageAccess createTimestampsRegionStorageAccess(
      String name, SessionFactoryImplementor factory) {
    return createQueryResultsRegionStorageAccess(name, factory);
  }

  @Override
  protected void prepareForUse(SessionFactoryOptions options, Map<String, Object> settings) {}

  @Override
  protected void releaseFromUse() {}

  private static long key(int region, Object id) {
    return (Long) id * REGIONS.size() + region;
  }

  private record Storage(CacheAsideStore store, int region) implements DomainDataStorageAccess {
    @Override
    public @Nullable Object getFromCache(Object id, SharedSessionContractImplementor session) {
      Map<Long, Object> fetched = FETCHED.get();
      return fetched != null ? fetched.get(key(region, id)) : store.get(key(region, id));
    }

    @Override
    public void putIntoCache(Object id, Object entry, SharedSessionContractImplementor session) {
      store.set(key(region, id), entry);
    }

    @Override
    public boolean contains(Object id) {
      return store.get(key(region, id)) != null;
    }

    @Override
    public void evictData(Object id) {
      store.delete(key(region, id));
    }

    @Override
    public void evictData() {
      throw new UnsupportedOperationException("the site makes no bulk updates");
    }

    @Override
    public void release() {}
  }
}
