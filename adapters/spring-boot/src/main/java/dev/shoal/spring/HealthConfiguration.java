package dev.shoal.spring;

import dev.shoal.client.Shoal;
import java.util.Map;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/**
 * Reports whether the cache answers. While it does not, the status is UNKNOWN and not DOWN: reads
 * still work from the database, and taking every replica out of service would end that too.
 */
@Configuration(proxyBeanMethods = false)
@ConditionalOnProperty(name = "management.health.shoal.enabled", matchIfMissing = true)
final class HealthConfiguration {
  private static final Map<String, String> AWAY =
      Map.of("reason", "The cache does not answer. Reads miss, and changes to cached data fail.");

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(name = "org.springframework.boot.actuate.health.HealthIndicator")
  static final class OnBoot3 {
    @Bean
    org.springframework.boot.actuate.health.HealthIndicator shoalHealthIndicator(Shoal shoal) {
      return () -> {
        var health = org.springframework.boot.actuate.health.Health.unknown();
        return (shoal.isReachable() ? health.up() : health.withDetails(AWAY)).build();
      };
    }
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(name = "org.springframework.boot.health.contributor.HealthIndicator")
  @ConditionalOnMissingClass("org.springframework.boot.actuate.health.HealthIndicator")
  static final class OnBoot4 {
    @Bean
    org.springframework.boot.health.contributor.HealthIndicator shoalHealthIndicator(Shoal shoal) {
      return () -> {
        var health = org.springframework.boot.health.contributor.Health.unknown();
        return (shoal.isReachable() ? health.up() : health.withDetails(AWAY)).build();
      };
    }
  }
}
