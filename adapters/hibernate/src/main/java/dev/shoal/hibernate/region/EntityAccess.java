package dev.shoal.hibernate.region;

import static java.util.Objects.requireNonNull;

import dev.shoal.client.guard.BinaryKey;
import dev.shoal.hibernate.format.KeyEncoder;
import dev.shoal.hibernate.format.RegionKey;
import dev.shoal.hibernate.layout.CacheNamespace;
import dev.shoal.hibernate.session.SelectFrame;
import dev.shoal.hibernate.session.SessionCacheState;
import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.hibernate.bytecode.enhance.spi.LazyPropertyInitializer;
import org.hibernate.cache.cfg.spi.DomainDataCachingConfig;
import org.hibernate.cache.spi.access.SoftLock;
import org.hibernate.cache.spi.entry.CacheEntry;
import org.hibernate.cache.spi.entry.ReferenceCacheEntryImpl;
import org.hibernate.cache.spi.entry.StandardCacheEntryImpl;
import org.hibernate.engine.FetchStyle;
import org.hibernate.engine.FetchTiming;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.type.BasicType;
import org.hibernate.type.CollectionType;
import org.hibernate.type.CompositeType;
import org.hibernate.type.EntityType;
import org.hibernate.type.ManyToOneType;
import org.hibernate.type.Type;
import org.jspecify.annotations.Nullable;

/** The access to the entities of one hierarchy. */
public final class EntityAccess extends ReferringAccess<CacheEntry> {
  /**
   * The entries that {@link #withPrefetched} has read for a load that is running on this thread.
   */
  private record Prefetched(
      EntityAccess access,
      SharedSessionContractImplementor session,
      Map<BinaryKey, Optional<CacheEntry>> entries) {}

  private static final ThreadLocal<@Nullable Prefetched> PREFETCHED = new ThreadLocal<>();

  private final Map<String, int[]> joinedProperties = new ConcurrentHashMap<>();
  private volatile @Nullable CacheNamespace namespace;

  EntityAccess(DomainRegion region, DomainDataCachingConfig config) {
    super(region, config);
  }

  /** Returns the access through which this entity is read, or null if it is never cached. */
  public static @Nullable EntityAccess of(EntityPersister entity) {
    return entity.canReadFromCache() && entity.getCacheAccessStrategy() instanceof EntityAccess own
        ? own
        : null;
  }

  /**
   * Looks up all of the keys in one call to the cache, and then runs a load whose look-ups of those
   * keys are answered from the result.
   */
  public <T> T withPrefetched(
      SharedSessionContractImplementor session, List<BinaryKey> keys, Supplier<T> load) {
    List<@Nullable CacheEntry> found = lookUp(session, keys, this::decode);
    Map<BinaryKey, Optional<CacheEntry>> entries = new HashMap<>(keys.size() * 4 / 3 + 1);
    for (int i = 0; i < keys.size(); i++) {
      entries.put(keys.get(i), Optional.ofNullable(found.get(i)));
    }
    PREFETCHED.set(new Prefetched(this, session, entries));
    try {
      return load.get();
    } finally {
      PREFETCHED.remove();
    }
  }

  /** Removes an entity and its natural id for the application, which is told if that fails. */
  public void evictConfirmed(RegionKey key) {
    namespace().evict(key.bytes());
    CacheNamespace naturalIds = layout().naturalIds(persister(role));
    if (naturalIds != null) {
      naturalIds.evict(KeyEncoder.ofNaturalIdOwner(key.bytes()));
    }
  }

  @Override
  public @Nullable Object get(SharedSessionContractImplementor session, Object key) {
    CacheEntry entry = find(session, bytesOf(key));
    if (entry == null || !isComplete(session, (RegionKey) key, entry)) {
      return null;
    }
    EntityPersister entity = persister(entry.getSubclass());
    if (entity.hasNaturalIdCache()) {
      SelectFrame select = SessionCacheState.of(session).reads().frame();
      if (select != null) {
        select.onEntityFromCache(bytesOf(key));
      }
    }
    return entity.getCacheEntryStructure().structure(entry);
  }

  @Override
  public boolean putFromLoad(
      SharedSessionContractImplementor session, Object key, Object entry, Object version) {
    CacheEntry state = stateOf(session, entry);
    return !mayLackHiddenTarget(state)
        && store(session, bytesOf(key), () -> layout().entryCodec().encodeEntity(state));
  }

  @Override
  public @Nullable SoftLock lockItem(
      SharedSessionContractImplementor session, Object key, Object version) {
    SessionCacheState.of(session).locks().lockEntity(namespace(), bytesOf(key));
    return null;
  }

  @Override
  public void unlockItem(SharedSessionContractImplementor session, Object key, SoftLock lock) {
    SessionCacheState.of(session).locks().unlockEntity();
  }

  @Override
  public void remove(SharedSessionContractImplementor session, Object key) {
    SessionCacheState state = SessionCacheState.of(session);
    state.locks().unlockEntity();
    state.evictLater(namespace(), bytesOf(key));
    CacheNamespace naturalIds = layout().naturalIds(persister(role));
    if (naturalIds != null) {
      state.evictLater(naturalIds, KeyEncoder.ofNaturalIdOwner(bytesOf(key)));
    }
  }

  /** Hibernate calls this for a stateless session's refresh, which changes nothing. */
  @Override
  public void evict(Object key) {
    tryToEvict(bytesOf(key));
  }

  @Override
  CacheNamespace namespace() {
    CacheNamespace known = namespace;
    if (known == null) {
      known = requireNonNull(layout().entity(persister(role)));
      namespace = known;
    }
    return known;
  }

  @Override
  CacheEntry decode(byte[] value) {
    return layout().entryCodec().decodeEntity(value, role);
  }

  @Override
  boolean addReferences(
      SharedSessionContractImplementor session,
      RegionKey key,
      CacheEntry entry,
      List<Reference<?>> to) {
    for (int property : joinedProperties.computeIfAbsent(entry.getSubclass(), this::findJoined)) {
      Type type = persister(entry.getSubclass()).getPropertyTypes()[property];
      boolean cacheable =
          type instanceof EntityType target
              ? addTarget(session, target, key, entry.getDisassembledState()[property], to)
              : addCollection((CollectionType) type, key, to);
      if (!cacheable) {
        return false;
      }
    }
    return true;
  }

  /**
   * Adds a reference to an entity, unless the session already has it. Returns false if it would
   * have to come from the database.
   */
  static boolean addUnlessInSession(
      SharedSessionContractImplementor session,
      EntityPersister entity,
      Object disassembledId,
      List<Reference<?>> to) {
    // Assembling a composite id can itself load entities.
    if (entity.getIdentifierType() instanceof BasicType<?> idType) {
      Object id = idType.assemble((Serializable) disassembledId, session, null);
      if (session.getPersistenceContextInternal().getEntity(session.generateEntityKey(id, entity))
          != null) {
        return true;
      }
    }
    EntityAccess access = of(entity);
    if (access != null) {
      RegionKey key = KeyEncoder.ofDisassembledId(disassembledId, session.getTenantIdentifier());
      to.add(new Reference<>(access, key, any -> true));
    }
    return access != null;
  }

  private boolean addTarget(
      SharedSessionContractImplementor session,
      EntityType type,
      RegionKey owner,
      @Nullable Object disassembled,
      List<Reference<?>> to) {
    // The other side of a one-to-one is not in the entry. Hibernate finds it by the owner's id.
    if (type.isOneToOne() && !type.isReferenceToPrimaryKey()) {
      return false;
    }
    Object id = type.isOneToOne() ? owner.id() : disassembled;
    return id == null
        || id.equals(LazyPropertyInitializer.UNFETCHED_PROPERTY)
        || addUnlessInSession(session, persister(type.getAssociatedEntityName()), id, to);
  }

  private boolean addCollection(CollectionType type, RegionKey owner, List<Reference<?>> to) {
    CollectionPersister collection =
        factory().getMappingMetamodel().getCollectionDescriptor(type.getRole());
    if (!(collection.getCacheAccessStrategy() instanceof CollectionAccess access)) {
      return false;
    }
    if (type.useLHSPrimaryKey()) {
      to.add(new Reference<>(access, owner, any -> true));
    }
    return true;
  }

  /**
   * Whether a null in the entry may stand for a row of another table that is missing or hidden.
   * That row can appear with no change to this one.
   */
  private boolean mayLackHiddenTarget(CacheEntry entry) {
    return hasHiddenTarget(
        persister(entry.getSubclass()).getPropertyTypes(), entry.getDisassembledState());
  }

  private boolean hasHiddenTarget(Type[] types, Object @Nullable [] state) {
    for (int i = 0; i < types.length; i++) {
      Object value = state == null ? null : state[i];
      if (types[i] instanceof CompositeType embedded
          && (value == null || value instanceof Object[])
          && hasHiddenTarget(embedded.getSubtypes(), (Object[]) value)) {
        return true;
      }
      if (value == null && types[i] instanceof ManyToOneType reference) {
        EntityPersister target = persister(reference.getAssociatedEntityName());
        // Hibernate calls a reference nullable if it ignores a missing row.
        if (reference.isNullable()
            || target.hasWhereRestrictions()
            || target.getSoftDeleteMapping() != null) {
          return true;
        }
      }
    }
    return false;
  }

  private int[] findJoined(String entityName) {
    EntityPersister entity = persister(entityName);
    Type[] types = entity.getPropertyTypes();
    return IntStream.range(0, types.length)
        .filter(i -> types[i] instanceof EntityType || types[i] instanceof CollectionType)
        .filter(i -> {
          var fetch = entity.getAttributeMapping(i).getMappedFetchOptions();
          return fetch.getTiming() == FetchTiming.IMMEDIATE && fetch.getStyle() == FetchStyle.JOIN;
        })
        .toArray();
  }

  private @Nullable CacheEntry find(SharedSessionContractImplementor session, BinaryKey key) {
    Prefetched prefetched = PREFETCHED.get();
    Optional<CacheEntry> early =
        prefetched != null
                && prefetched.access().equals(this)
                && prefetched.session().equals(session)
            ? prefetched.entries().remove(key)
            : null;
    return early != null ? early.orElse(null) : lookUp(session, List.of(key), this::decode).get(0);
  }

  /** Hibernate may offer an immutable entity itself, which cannot be shared between processes. */
  private CacheEntry stateOf(SharedSessionContractImplementor session, Object offered) {
    Object entry = persister(role).getCacheEntryStructure().destructure(offered, factory());
    if (entry instanceof ReferenceCacheEntryImpl reference) {
      EntityPersister entity = reference.getSubclassPersister();
      Object instance = reference.getReference();
      return new StandardCacheEntryImpl(
          entity.getValues(instance), entity, entity.getVersion(instance), session, instance);
    }
    return (CacheEntry) entry;
  }

  private EntityPersister persister(String entityName) {
    return factory().getMappingMetamodel().getEntityDescriptor(entityName);
  }
}
