package dev.shoal.spring;

import java.util.Map;
import org.springframework.context.ApplicationContextInitializer;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.env.MapPropertySource;

/**
 * Keeps Hibernate from choosing Shoal by itself, as it does with the only cache on its class path.
 * That would ignore {@code shoal.enabled=false}, and bring the fleet into test slices, which load
 * no auto-configuration of Shoal's. {@link SecondLevelCacheConfiguration} replaces this default.
 */
public final class HibernateDefaults
    implements ApplicationContextInitializer<ConfigurableApplicationContext> {
  static final String REGION_FACTORY = "hibernate.cache.region.factory_class";
  static final String NO_CACHE = "org.hibernate.cache.internal.NoCachingRegionFactory";

  @Override
  public void initialize(ConfigurableApplicationContext context) {
    context
        .getEnvironment()
        .getPropertySources()
        .addLast(
            new MapPropertySource(
                "shoalDefaults", Map.of("spring.jpa.properties." + REGION_FACTORY, NO_CACHE)));
  }
}
