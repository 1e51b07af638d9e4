package dev.shoal.hibernate.region;

import static java.util.Objects.requireNonNull;

import dev.shoal.client.Shoal;
import dev.shoal.hibernate.layout.CacheLayout;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;
import org.hibernate.cache.cfg.spi.DomainDataCachingConfig;
import org.hibernate.cache.cfg.spi.DomainDataRegionConfig;
import org.hibernate.cache.spi.DomainDataRegion;
import org.hibernate.cache.spi.RegionFactory;
import org.hibernate.cache.spi.access.CollectionDataAccess;
import org.hibernate.cache.spi.access.EntityDataAccess;
import org.hibernate.cache.spi.access.NaturalIdDataAccess;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.metamodel.model.domain.NavigableRole;

/** A region of entities, collections and natural ids. Each kind has a namespace of its own. */
public final class DomainRegion implements DomainDataRegion {
  private final RegionFactory regionFactory;
  private final SessionFactoryImplementor sessionFactory;
  private final Shoal shoal;
  private final Supplier<CacheLayout> layout;
  private final String name;
  private final Map<NavigableRole, RegionAccess> accesses = new HashMap<>();
  private final Map<NavigableRole, RegionAccess> naturalIds = new HashMap<>();

  /** The layout is asked for later, because Hibernate builds regions before it maps entities. */
  public DomainRegion(
      RegionFactory regionFactory,
      SessionFactoryImplementor sessionFactory,
      Shoal shoal,
      Supplier<CacheLayout> layout,
      DomainDataRegionConfig config) {
    this.regionFactory = regionFactory;
    this.sessionFactory = sessionFactory;
    this.shoal = shoal;
    this.layout = layout;
    name = config.getRegionName();
    for (DomainDataCachingConfig kind : config.getEntityCaching()) {
      accesses.put(kind.getNavigableRole(), new EntityAccess(this, kind));
    }
    for (DomainDataCachingConfig kind : config.getCollectionCaching()) {
      accesses.put(kind.getNavigableRole(), new CollectionAccess(this, kind));
    }
    for (DomainDataCachingConfig kind : config.getNaturalIdCaching()) {
      naturalIds.put(kind.getNavigableRole(), new NaturalIdAccess(this, kind));
    }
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
  public RegionFactory getRegionFactory() {
    return regionFactory;
  }

  @Override
  public void clear() {
    accesses.values().forEach(RegionAccess::evictAll);
    naturalIds.values().forEach(RegionAccess::evictAll);
  }

  /** Leaves the entries in the fleet, because the application's other replicas still use them. */
  @Override
  public void destroy() {}

  CacheLayout layout() {
    return layout.get();
  }

  SessionFactoryImplementor sessionFactory() {
    return sessionFactory;
  }

  Shoal shoal() {
    return shoal;
  }
}
