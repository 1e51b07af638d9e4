package dev.shoal.hibernate.region;

import static java.util.Objects.requireNonNull;

import dev.shoal.client.guard.BinaryKey;
import dev.shoal.hibernate.format.KeyEncoder;
import dev.shoal.hibernate.format.RegionKey;
import dev.shoal.hibernate.layout.CacheNamespace;
import dev.shoal.hibernate.session.SelectFrame;
import dev.shoal.hibernate.session.SessionCacheState;
import java.io.Serializable;
import java.util.List;
import org.hibernate.cache.cfg.spi.DomainDataCachingConfig;
import org.hibernate.cache.spi.access.SoftLock;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.persister.entity.EntityPersister;
import org.jspecify.annotations.Nullable;

/**
 * The access to the natural ids of one hierarchy.
 *
 * <p>A writer does not know for sure which natural id a row had, as its own view of the row may be
 * out of date. So there are two entries. One leads from the natural id to the entity's id, and is
 * only a hint. The other leads back, and is invalidated whenever that entity is written. A natural
 * id is a hit only if the two agree.
 */
final class NaturalIdAccess extends RegionAccess {
  NaturalIdAccess(DomainRegion region, DomainDataCachingConfig config) {
    super(region, config);
  }

  @Override
  public @Nullable Object get(SharedSessionContractImplementor session, Object key) {
    Object id = read(session, bytesOf(key));
    if (id == null) {
      return null;
    }
    BinaryKey entity = KeyEncoder.ofDisassembledId(id, session.getTenantIdentifier()).bytes();
    return read(session, KeyEncoder.ofNaturalIdOwner(entity)) instanceof byte[] naturalId
            && new BinaryKey(naturalId).equals(bytesOf(key))
        ? persister().getIdentifierType().assemble((Serializable) id, session, null)
        : null;
  }

  @Override
  public boolean putFromLoad(
      SharedSessionContractImplementor session, Object key, Object id, Object version) {
    RegionKey entity = generateCacheKey(id, persister(), factory(), session.getTenantIdentifier());
    // Hibernate also offers the natural id of an entity that it took from the cache.
    SelectFrame select = SessionCacheState.of(session).reads().frame();
    if (select == null || select.tookFromCache(entity.bytes())) {
      return false;
    }
    return write(session, KeyEncoder.ofNaturalIdOwner(entity.bytes()), bytesOf(key).toBytes())
        && write(session, bytesOf(key), entity.id());
  }

  @Override
  public @Nullable SoftLock lockItem(
      SharedSessionContractImplementor session, Object key, Object version) {
    return null;
  }

  @Override
  public void remove(SharedSessionContractImplementor session, Object key) {}

  @Override
  public void evict(Object key) {}

  @Override
  CacheNamespace namespace() {
    return requireNonNull(layout().naturalIds(persister()));
  }

  private @Nullable Object read(SharedSessionContractImplementor session, BinaryKey key) {
    return lookUp(session, List.of(key), bytes -> layout().entryCodec().decodeValue(bytes, role))
        .get(0);
  }

  private boolean write(SharedSessionContractImplementor session, BinaryKey key, Object value) {
    return store(session, key, () -> layout().entryCodec().encodeValue(role, value));
  }

  private EntityPersister persister() {
    return factory().getMappingMetamodel().getEntityDescriptor(role);
  }
}
