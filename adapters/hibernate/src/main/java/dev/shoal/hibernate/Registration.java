package dev.shoal.hibernate;

import java.util.List;
import org.hibernate.boot.registry.selector.SimpleStrategyRegistrationImpl;
import org.hibernate.boot.registry.selector.StrategyRegistration;
import org.hibernate.boot.registry.selector.StrategyRegistrationProvider;
import org.hibernate.cache.spi.CacheImplementor;
import org.hibernate.cache.spi.RegionFactory;
import org.hibernate.engine.spi.CacheInitiator;
import org.hibernate.service.spi.SessionFactoryServiceContributor;
import org.hibernate.service.spi.SessionFactoryServiceInitiatorContext;
import org.hibernate.service.spi.SessionFactoryServiceRegistryBuilder;

/**
 * The service provider that Hibernate finds on the class path. It registers the region factory's
 * short name {@code shoal}, and installs Shoal's cache service if that factory is chosen. With
 * another region factory it changes nothing.
 */
public final class Registration
    implements StrategyRegistrationProvider, SessionFactoryServiceContributor {
  @Override
  public Iterable<StrategyRegistration<?>> getStrategyRegistrations() {
    return List.of(
        new SimpleStrategyRegistrationImpl<>(
            RegionFactory.class, ShoalRegionFactory.class, "shoal"));
  }

  @Override
  public void contribute(SessionFactoryServiceRegistryBuilder services) {
    services.addInitiator(
        new CacheInitiator() {
          @Override
          public CacheImplementor initiateService(SessionFactoryServiceInitiatorContext context) {
            RegionFactory chosen = context.getServiceRegistry().getService(RegionFactory.class);
            return chosen instanceof ShoalRegionFactory regions
                ? new GuardedCacheImplementor(context.getSessionFactory(), regions)
                : super.initiateService(context);
          }
        });
  }
}
