package dev.shoal.hibernate.region;

import static java.util.Objects.requireNonNull;

import dev.shoal.hibernate.format.KeyEncoder;
import dev.shoal.hibernate.format.RegionKey;
import dev.shoal.hibernate.layout.CacheNamespace;
import dev.shoal.hibernate.layout.CollectionShape;
import dev.shoal.hibernate.session.SelectKind;
import dev.shoal.hibernate.session.SessionCacheState;
import java.io.Serializable;
import java.util.List;
import java.util.function.Predicate;
import org.hibernate.cache.cfg.spi.DomainDataCachingConfig;
import org.hibernate.cache.spi.access.SoftLock;
import org.hibernate.cache.spi.entry.CacheEntry;
import org.hibernate.cache.spi.entry.CollectionCacheEntry;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.persister.entity.EntityPersister;
import org.jspecify.annotations.Nullable;

/** The access to the collections of one role. */
public final class CollectionAccess extends ReferringAccess<CollectionCacheEntry> {
  CollectionAccess(DomainRegion region, DomainDataCachingConfig config) {
    super(region, config);
  }

  /** Removes a collection for the application, which is told if that fails. */
  @Override
  public void evict(Object key) {
    namespace().evict(bytesOf(key));
  }

  @Override
  public @Nullable Object get(SharedSessionContractImplementor session, Object key) {
    CollectionCacheEntry entry =
        hasUncachedElements() ? null : lookUp(session, List.of(bytesOf(key)), this::decode).get(0);
    return entry != null && isComplete(session, (RegionKey) key, entry)
        ? persister().getCacheEntryStructure().structure(entry)
        : null;
  }

  @Override
  public boolean putFromLoad(
      SharedSessionContractImplementor session, Object key, Object offered, Object version) {
    if (hasUncachedElements()) {
      namespace()
          .warnOfUncacheable(
              "Its elements are entities that are not cached, so a hit would cost a statement for"
                  + " each. Cache that entity too");
      return false;
    }
    if (SessionCacheState.of(session).reads().kindOfSelect() != SelectKind.LOADER) {
      return false;
    }
    var entry =
        (CollectionCacheEntry) persister().getCacheEntryStructure().destructure(offered, factory());
    return store(session, bytesOf(key), () -> layout().entryCodec().encodeCollection(role, entry));
  }

  @Override
  public @Nullable SoftLock lockItem(
      SharedSessionContractImplementor session, Object key, Object version) {
    SessionCacheState.of(session).locks().lockCollection(namespace(), bytesOf(key));
    return null;
  }

  @Override
  public void remove(SharedSessionContractImplementor session, Object key) {
    SessionCacheState.of(session).evictLater(namespace(), bytesOf(key));
  }

  @Override
  CacheNamespace namespace() {
    return requireNonNull(layout().collection(persister()));
  }

  @Override
  CollectionCacheEntry decode(byte[] value) {
    return layout().entryCodec().decodeCollection(value, role);
  }

  @Override
  boolean addReferences(
      SharedSessionContractImplementor session,
      RegionKey key,
      CollectionCacheEntry entry,
      List<Reference<?>> to) {
    CollectionShape shape = layout().shapeOf(persister());
    EntityPersister element = shape.element();
    if (element == null) {
      return true;
    }
    EntityAccess elements = EntityAccess.of(element);
    if (elements == null) {
      return false;
    }
    String tenant = session.getTenantIdentifier();
    // A writer that moves an element does not know for sure which collection it leaves, so each
    // element must still refer to this owner.
    Predicate<CacheEntry> refersToOwner =
        state -> {
          Object owner =
              element.isSubclassEntityName(state.getSubclass())
                  ? state.getDisassembledState()[shape.ownerProperty()]
                  : null;
          return owner != null && KeyEncoder.ofDisassembledId(owner, tenant).equals(key);
        };
    for (Serializable id : shape.elementsOf(entry)) {
      if (shape.ownerProperty() == CollectionShape.NONE) {
        EntityAccess.addUnlessInSession(session, element, id, to);
      } else {
        to.add(new Reference<>(elements, KeyEncoder.ofDisassembledId(id, tenant), refersToOwner));
      }
    }
    return true;
  }

  private boolean hasUncachedElements() {
    EntityPersister element = layout().shapeOf(persister()).element();
    return element != null && EntityAccess.of(element) == null;
  }

  private CollectionPersister persister() {
    return factory().getMappingMetamodel().getCollectionDescriptor(role);
  }
}
