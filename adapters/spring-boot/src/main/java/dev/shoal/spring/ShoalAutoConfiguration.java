package dev.shoal.spring;

import dev.shoal.client.DatabaseConnections;
import dev.shoal.client.Shoal;
import javax.sql.DataSource;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;

/** Connects to the fleet, and sets up each part for which the application has the libraries. */
@AutoConfiguration(
    beforeName = {
      "org.springframework.boot.autoconfigure.cache.CacheAutoConfiguration",
      "org.springframework.boot.cache.autoconfigure.CacheAutoConfiguration"
    })
@ConditionalOnProperty(name = "shoal.enabled", matchIfMissing = true)
@EnableConfigurationProperties(ShoalProperties.class)
@Import({
  CacheManagerConfiguration.class,
  SecondLevelCacheConfiguration.class,
  RequestTypeConfiguration.class,
  HealthConfiguration.class,
  MetricsConfiguration.class
})
public final class ShoalAutoConfiguration {
  @Bean
  @ConditionalOnMissingBean
  Shoal shoal(
      ShoalProperties properties,
      ObjectProvider<DataSource> dataSources,
      ObjectProvider<DatabaseConnections> forTheGate) {
    return properties.connect(dataSources, forTheGate.getIfAvailable());
  }

  @Bean
  AllowedClasses shoalAllowedClasses(BeanFactory beans, ShoalProperties properties) {
    return AllowedClasses.of(beans, properties);
  }
}
