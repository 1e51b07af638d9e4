package dev.shoal.hibernate.region;

import dev.shoal.client.ReadSession;
import dev.shoal.client.Scope;
import dev.shoal.client.guard.BinaryKey;
import dev.shoal.client.guard.GuardedCache;
import dev.shoal.hibernate.format.KeyEncoder;
import dev.shoal.hibernate.format.RegionKey;
import dev.shoal.hibernate.layout.CacheLayout;
import dev.shoal.hibernate.layout.CacheNamespace;
import dev.shoal.hibernate.session.SelectKind;
import dev.shoal.hibernate.session.SessionCacheState;
import dev.shoal.hibernate.session.SessionFilters;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.hibernate.cache.cfg.spi.DomainDataCachingConfig;
import org.hibernate.cache.spi.DomainDataRegion;
import org.hibernate.cache.spi.access.AccessType;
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
abstract class RegionAccess implements InvalidateOnlyAccess {
  /** The name of the root entity, or the role of the collection. */
  final String role;

  private final DomainRegion region;
  private final AccessType type;

  RegionAccess(DomainRegion region, DomainDataCachingConfig config) {
    this.region = region;
    role = config.getNavigableRole().getFullPath();
    type = config.getAccessType();
  }

  abstract CacheNamespace namespace();

  final CacheLayout layout() {
    return region.layout();
  }

  final SessionFactoryImplementor factory() {
    return region.sessionFactory();
  }

  final boolean isUsable() {
    return !namespace().isWriteOnly() && layout().pendingClear().tryToFinish();
  }

  /**
   * Returns each key's decoded entry, or null for one that this session cannot take from the cache.
   */
  final <T> List<@Nullable T> lookUp(
      SharedSessionContractImplementor session,
      List<BinaryKey> keys,
      Function<byte[], @Nullable T> decoder) {
    if (!isUsable() || SessionFilters.loadsOtherRows(session)) {
      return Collections.<@Nullable T>nCopies(keys.size(), null);
    }
    SessionCacheState state = SessionCacheState.of(session);
    CacheNamespace namespace = namespace();
    List<@Nullable T> entries = state.reads().lookUp(namespace, keys, decoder);
    for (int i = 0; i < keys.size(); i++) {
      if (state.mustBypass(namespace, keys.get(i))) {
        entries.set(i, null);
      }
    }
    return entries;
  }

  final boolean store(
      SharedSessionContractImplementor session, BinaryKey key, Supplier<byte[]> entry) {
    SessionCacheState state = SessionCacheState.of(session);
    return isUsable()
        && !SessionFilters.loadsOtherRows(session)
        && state.reads().kindOfSelect() != SelectKind.NATIVE
        && !state.mustBypass(namespace(), key)
        && state.reads().put(namespace(), key, entry);
  }

  final void tryToEvict(BinaryKey key) {
    try (ReadSession read = region.shoal().read()) {
      read.tryDelete(namespace().cache().entries(), List.of(key));
    }
  }

  static BinaryKey bytesOf(Object key) {
    return ((RegionKey) key).bytes();
  }

  @Override
  public final boolean putFromLoad(
      SharedSessionContractImplementor session,
      Object key,
      Object entry,
      Object version,
      boolean minimal) {
    return putFromLoad(session, key, entry, version);
  }

  @Override
  public final boolean contains(Object key) {
    GuardedCache cache = namespace().cache();
    try (Scope ignored = Scope.withoutFills();
        ReadSession read = region.shoal().read()) {
      return isUsable() && cache.find(read, List.of(bytesOf(key))).isValid(0);
    }
  }

  @Override
  public final void removeAll(SharedSessionContractImplementor session) {
    SessionCacheState.of(session).writes().changeAll(namespace());
  }

  @Override
  public final void evictAll() {
    namespace().evictAll();
  }

  @Override
  public final RegionKey generateCacheKey(
      Object id,
      EntityPersister entity,
      SessionFactoryImplementor factory,
      @Nullable String tenant) {
    return KeyEncoder.ofId(id, entity.getIdentifierType(), factory, tenant);
  }

  @Override
  @SuppressWarnings("removal") // Hibernate's own keys are made from this type too.
  public final RegionKey generateCacheKey(
      Object id,
      CollectionPersister collection,
      SessionFactoryImplementor factory,
      @Nullable String tenant) {
    return KeyEncoder.ofId(id, collection.getKeyType(), factory, tenant);
  }

  @Override
  public final RegionKey generateCacheKey(
      Object naturalId, EntityPersister entity, SharedSessionContractImplementor session) {
    return KeyEncoder.ofNaturalId(naturalId, entity, session);
  }

  @Override
  public final Object getCacheKeyId(Object key) {
    return ((RegionKey) key).id();
  }

  @Override
  public final Object getNaturalIdValues(Object key) {
    return ((Object[]) getCacheKeyId(key))[0];
  }

  @Override
  public final DomainDataRegion getRegion() {
    return region;
  }

  @Override
  public final AccessType getAccessType() {
    return type;
  }
}
