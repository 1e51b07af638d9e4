package dev.shoal.hibernate;

import static java.util.Objects.requireNonNull;

import dev.shoal.hibernate.format.CacheEntryCodec;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.hibernate.cache.cfg.spi.DomainDataCachingConfig;
import org.hibernate.cache.cfg.spi.DomainDataRegionConfig;
import org.hibernate.cache.spi.DomainDataRegion;
import org.hibernate.cache.spi.access.CollectionDataAccess;
import org.hibernate.cache.spi.access.EntityDataAccess;
import org.hibernate.cache.spi.access.NaturalIdDataAccess;
import org.hibernate.metamodel.model.domain.NavigableRole;

/** A region of entities, collections and natural ids. Each kind has a namespace of its own. */
final class DomainRegion implements DomainDataRegion {
  private final ShoalRegionFactory factory;
  private final String name;
  private final Map<NavigableRole, RegionDataAccess> accesses = new HashMap<>();
  private final Map<NavigableRole, RegionDataAccess> naturalIds = new HashMap<>();

  DomainRegion(ShoalRegionFactory factory, DomainDataRegionConfig config, CacheEntryCodec entries) {
    this.factory = factory;
    name = config.getRegionName();
    add(config.getEntityCaching(), "", entries, accesses);
    add(config.getCollectionCaching(), "", entries, accesses);
    add(config.getNaturalIdCaching(), "#natural-id", entries, naturalIds);
  }

  @Override
  public EntityDataAccess getEntityDataAccess(NavigableRole role) {
    return requireNonNull(accesses.get(role));
  }

  @Override
  public CollectionDataAccess getCollectionDataAccess(NavigableRole role) {
    return requireNonNull(accesses.get(role));
  }

  @Override
  public NaturalIdDataAccess getNaturalIdDataAccess(NavigableRole role) {
    return requireNonNull(naturalIds.get(role));
  }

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
    accesses.values().forEach(RegionDataAccess::evictAll);
    naturalIds.values().forEach(RegionDataAccess::evictAll);
  }

  /** Leaves the entries in the fleet, because the application's other replicas still use them. */
  @Override
  public void destroy() {}

  private void add(
      List<? extends DomainDataCachingConfig> kinds,
      String suffix,
      CacheEntryCodec entries,
      Map<NavigableRole, RegionDataAccess> to) {
    for (DomainDataCachingConfig kind : kinds) {
      CacheNamespace namespace = factory.namespace(kind.getNavigableRole().getFullPath() + suffix);
      to.put(
          kind.getNavigableRole(),
          new RegionDataAccess(this, kind.getAccessType(), namespace, entries));
    }
  }
}
