package dev.shoal.spring;

import dev.shoal.client.Safeguard;
import dev.shoal.client.Shoal;
import dev.shoal.hibernate.ShoalRegionFactory;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** Makes Shoal the second-level cache, unless the application names another or turns it off. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnClass(name = "org.hibernate.Session")
final class SecondLevelCacheConfiguration {
  @Bean
  Settings shoalHibernateSettings(Shoal shoal, ShoalProperties properties, AllowedClasses allowed) {
    return new Settings(new ShoalRegionFactory(), shoal, properties, allowed);
  }

  /** What the application has set in {@code spring.jpa.properties} is left as it is. */
  record Settings(
      ShoalRegionFactory regions, Shoal shoal, ShoalProperties properties, AllowedClasses allowed) {
    void applyTo(Map<String, Object> hibernate) {
      String chosen =
          Objects.toString(hibernate.get(HibernateDefaults.REGION_FACTORY), "shoal").strip();
      if (!List.of("shoal", HibernateDefaults.NO_CACHE).contains(chosen)) {
        return;
      }
      hibernate.put(HibernateDefaults.REGION_FACTORY, regions);
      if (!hibernate.containsKey(ShoalRegionFactory.ADDRESS)) {
        hibernate.putIfAbsent(ShoalRegionFactory.CLIENT, shoal);
      }
      // Hibernate makes a client of its own from these, or checks them against the one it is given.
      if (properties.safeguard() != Safeguard.Kind.LEASES) {
        hibernate.putIfAbsent(ShoalRegionFactory.SAFEGUARD, properties.safeguard());
        hibernate.putIfAbsent(
            ShoalRegionFactory.GATE_CREATE_TABLE, properties.gate().createTable());
        hibernate.putIfAbsent(ShoalRegionFactory.GATE_NAME, properties.gate().name());
        hibernate.putIfAbsent(ShoalRegionFactory.GATE_MAX_STALL, properties.gate().maxStall());
      }
      hibernate.merge(
          ShoalRegionFactory.ALLOWED_CLASSES,
          String.join(",", allowed.patterns()),
          (listed, own) -> listed + "," + own);
      hibernate.putIfAbsent(ShoalRegionFactory.LIFETIME, properties.lifetime());
      hibernate.putIfAbsent(ShoalRegionFactory.WRITE_ONLY, properties.writeOnly());
      if (!properties.prefix().isEmpty()) {
        hibernate.putIfAbsent("hibernate.cache.region_prefix", properties.prefix());
      }
    }
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(
      name = "org.springframework.boot.autoconfigure.orm.jpa.HibernatePropertiesCustomizer")
  static final class OnBoot3 {
    @Bean
    org.springframework.boot.autoconfigure.orm.jpa.HibernatePropertiesCustomizer
        shoalHibernateCustomizer(Settings settings) {
      return settings::applyTo;
    }
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(
      name = "org.springframework.boot.hibernate.autoconfigure.HibernatePropertiesCustomizer")
  static final class OnBoot4 {
    @Bean
    org.springframework.boot.hibernate.autoconfigure.HibernatePropertiesCustomizer
        shoalBoot4HibernateCustomizer(Settings settings) {
      return settings::applyTo;
    }
  }
}
