package dev.shoal.hibernate;

import dev.shoal.hibernate.format.HibernateVersion;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import org.hibernate.SessionFactory;
import org.hibernate.SessionFactoryObserver;
import org.hibernate.boot.Metadata;
import org.hibernate.boot.registry.StandardServiceInitiator;
import org.hibernate.boot.registry.StandardServiceRegistryBuilder;
import org.hibernate.boot.registry.selector.SimpleStrategyRegistrationImpl;
import org.hibernate.boot.registry.selector.StrategyRegistration;
import org.hibernate.boot.registry.selector.StrategyRegistrationProvider;
import org.hibernate.boot.spi.BootstrapContext;
import org.hibernate.cache.CacheException;
import org.hibernate.cache.spi.CacheImplementor;
import org.hibernate.cache.spi.RegionFactory;
import org.hibernate.engine.jdbc.internal.JdbcServicesInitiator;
import org.hibernate.engine.jdbc.mutation.internal.MutationExecutorServiceInitiator;
import org.hibernate.engine.jdbc.mutation.spi.MutationExecutorService;
import org.hibernate.engine.spi.CacheInitiator;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.integrator.spi.Integrator;
import org.hibernate.service.Service;
import org.hibernate.service.spi.ServiceContributor;
import org.hibernate.service.spi.ServiceRegistryImplementor;
import org.hibernate.service.spi.SessionFactoryServiceContributor;
import org.hibernate.service.spi.SessionFactoryServiceInitiatorContext;
import org.hibernate.service.spi.SessionFactoryServiceRegistry;
import org.hibernate.service.spi.SessionFactoryServiceRegistryBuilder;
import org.hibernate.tool.schema.internal.SchemaManagementToolInitiator;
import org.jspecify.annotations.Nullable;

/**
 * The service provider that Hibernate finds on the class path. It registers the region factory's
 * short name {@code shoal}. If that factory is chosen, it installs Shoal's cache service, and wraps
 * the services through which Hibernate runs SQL. With another region factory it changes nothing.
 */
public final class Registration
    implements StrategyRegistrationProvider,
        ServiceContributor,
        SessionFactoryServiceContributor,
        Integrator {
  @Override
  public Iterable<StrategyRegistration<?>> getStrategyRegistrations() {
    return List.of(
        new SimpleStrategyRegistrationImpl<>(
            RegionFactory.class, ShoalRegionFactory.class, "shoal"));
  }

  @Override
  public void contribute(StandardServiceRegistryBuilder services) {
    services.addInitiator(
        new WrappingInitiator<>(
            JdbcServicesInitiator.INSTANCE, (standard, regions) -> new ObservedJdbcServices()));
    services.addInitiator(
        new WrappingInitiator<>(
            MutationExecutorServiceInitiator.INSTANCE,
            (standard, regions) -> new ObservedMutations(standard)));
    services.addInitiator(
        new WrappingInitiator<>(
            SchemaManagementToolInitiator.INSTANCE,
            (standard, regions) -> ObservedSchemaTool.wrap(standard, regions::onSchemaChanged)));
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

  @Override
  public void integrate(
      Metadata metadata, BootstrapContext bootstrap, SessionFactoryImplementor factory) {
    if (!(factory.getServiceRegistry().getService(RegionFactory.class)
        instanceof ShoalRegionFactory regions)) {
      return;
    }
    GuardedCacheImplementor cache = GuardedCacheImplementor.of(factory);
    if (cache == null
        || !(factory.getJdbcServices() instanceof ObservedJdbcServices)
        || !(factory.getServiceRegistry().getService(MutationExecutorService.class)
            instanceof ObservedMutations)) {
      throw new CacheException(
          "Shoal's cache must see every statement, but another library has replaced Hibernate's"
              + " JdbcServices, MutationExecutorService or cache service");
    }
    cache.bootMapping().addFrom(metadata);
    regions.attach(cache);
    factory.addObserver(
        new SessionFactoryObserver() {
          @Override
          public void sessionFactoryCreated(SessionFactory created) {
            cache.layout().clearWriteOnlyTables();
          }
        });
  }

  @Override
  public void disintegrate(
      SessionFactoryImplementor factory, SessionFactoryServiceRegistry services) {}

  /** Makes a service as Hibernate would, and wraps it if Shoal is the chosen cache. */
  private record WrappingInitiator<S extends Service>(
      StandardServiceInitiator<S> standard, BiFunction<S, ShoalRegionFactory, S> wrapper)
      implements StandardServiceInitiator<S> {
    @Override
    public Class<S> getServiceInitiated() {
      return standard.getServiceInitiated();
    }

    @Override
    public @Nullable S initiateService(
        Map<String, Object> settings, ServiceRegistryImplementor registry) {
      S service = standard.initiateService(settings, registry);
      if (service == null
          || !(registry.getService(RegionFactory.class) instanceof ShoalRegionFactory regions)) {
        return service;
      }
      HibernateVersion.requireSupported(HibernateVersion.CURRENT);
      return wrapper.apply(service, regions);
    }
  }
}
