package dev.shoal.hibernate;

import static java.lang.System.Logger.Level.WARNING;

import dev.shoal.hibernate.format.CacheEntryCodec;
import java.util.List;
import java.util.function.Supplier;
import org.hibernate.cache.CacheException;
import org.hibernate.cache.spi.DomainDataRegion;
import org.hibernate.cache.spi.access.AccessType;
import org.hibernate.cache.spi.access.SoftLock;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.persister.entity.EntityPersister;
import org.jspecify.annotations.Nullable;

/**
 * Handles Hibernate's cache calls for one kind of entity, collection or natural id. Every
 * concurrency strategy is treated alike, and a change only ever invalidates: the next reader loads
 * what was committed.
 */
final class RegionDataAccess implements InvalidateOnlyAccess {
  private static final System.Logger LOG = System.getLogger(ShoalRegionFactory.class.getName());

  private final DomainRegion region;
  private final AccessType type;
  private final CacheNamespace namespace;
  private final CacheEntryCodec entries;
  private final KeyEncoder keyEncoder;

  RegionDataAccess(
      DomainRegion region, AccessType type, CacheNamespace namespace, CacheEntryCodec entries) {
    keyEncoder = new KeyEncoder(region.getRegionFactory().values());
    this.region = region;
    this.type = type;
    this.namespace = namespace;
    this.entries = entries;
  }

  <T> T withPrefetched(
      SharedSessionContractImplementor session, List<NamespacedKey> keys, Supplier<T> load) {
    return SessionCacheState.of(session)
        .reads()
        .withPrefetched(namespace, keys, this::decode, load);
  }

  @Override
  public @Nullable Object get(SharedSessionContractImplementor session, Object key) {
    SessionCacheState state = SessionCacheState.of(session);
    return state.writes().hasChanged(namespace, (NamespacedKey) key)
        ? null
        : state.reads().get(namespace, (NamespacedKey) key, this::decode);
  }

  @Override
  public boolean putFromLoad(
      SharedSessionContractImplementor session, Object key, Object entry, Object version) {
    return SessionCacheState.of(session)
        .reads()
        .put(namespace, (NamespacedKey) key, () -> entries.encode(entry));
  }

  @Override
  public boolean putFromLoad(
      SharedSessionContractImplementor session,
      Object key,
      Object entry,
      Object version,
      boolean minimal) {
    return putFromLoad(session, key, entry, version);
  }

  @Override
  public boolean contains(Object key) {
    long stamp = GuardStamps.of(namespace.cache().getIfPresent(NamespacedKey.GUARD));
    return stamp != GuardStamps.NONE
        && stamp == GuardStamps.of(namespace.cache().getIfPresent((NamespacedKey) key));
  }

  @Override
  public @Nullable SoftLock lockItem(
      SharedSessionContractImplementor session, Object key, Object version) {
    remove(session, key);
    return null;
  }

  @Override
  public void remove(SharedSessionContractImplementor session, Object key) {
    SessionCacheState.of(session).writes().changeGuarded(namespace, (NamespacedKey) key);
  }

  @Override
  public void removeAll(SharedSessionContractImplementor session) {
    remove(session, NamespacedKey.GUARD);
  }

  /**
   * Invalidates a newly inserted natural id, because the cache may still map it to an earlier row.
   */
  @Override
  public boolean insert(SharedSessionContractImplementor session, Object naturalId, Object id) {
    remove(session, naturalId);
    return false;
  }

  /**
   * Invalidates the whole namespace at once. Hibernate's automatic eviction of collections makes
   * only this call, and passes no session whose commit the invalidation could wait for.
   */
  @Override
  public void unlockRegion(@Nullable SoftLock lock) {
    try {
      evictAll();
    } catch (CacheException failure) {
      LOG.log(WARNING, failure.getMessage());
    }
  }

  @Override
  public void evict(Object key) {
    namespace.delete((NamespacedKey) key);
  }

  @Override
  public void evictAll() {
    evict(NamespacedKey.GUARD);
  }

  @Override
  public NamespacedKey generateCacheKey(
      Object id,
      EntityPersister entity,
      SessionFactoryImplementor factory,
      @Nullable String tenant) {
    return keyEncoder.ofId(id, entity.getIdentifierType(), factory, tenant);
  }

  @Override
  @SuppressWarnings("removal") // Hibernate's own keys are made from this type too.
  public NamespacedKey generateCacheKey(
      Object id,
      CollectionPersister collection,
      SessionFactoryImplementor factory,
      @Nullable String tenant) {
    return keyEncoder.ofId(id, collection.getKeyType(), factory, tenant);
  }

  @Override
  public NamespacedKey generateCacheKey(
      Object naturalId, EntityPersister entity, SharedSessionContractImplementor session) {
    return keyEncoder.ofNaturalId(naturalId, entity, session);
  }

  @Override
  public Object getCacheKeyId(Object key) {
    return ((NamespacedKey) key).id();
  }

  @Override
  public Object getNaturalIdValues(Object key) {
    return getCacheKeyId(key);
  }

  @Override
  public DomainDataRegion getRegion() {
    return region;
  }

  @Override
  public AccessType getAccessType() {
    return type;
  }

  private Object decode(byte[] value) {
    return entries.decode(value, GuardStamps.BYTES);
  }
}
