package dev.shoal.spring;

import static java.util.Objects.requireNonNull;

import dev.shoal.client.Safeguard;
import dev.shoal.client.Shoal;
import dev.shoal.spring.cache.LeasedCacheManager;
import dev.shoal.spring.cache.LeasingCacheInterceptor;
import dev.shoal.spring.cache.SpringTransactions;
import dev.shoal.spring.codec.ObjectGraphCodec;
import java.util.Objects;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.BeanFactoryAware;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnExpression;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.cache.CacheManager;
import org.springframework.cache.interceptor.CacheAspectSupport;
import org.springframework.cache.interceptor.CacheInterceptor;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.Ordered;
import org.springframework.core.PriorityOrdered;
import org.springframework.core.io.ResourceLoader;
import org.springframework.transaction.ConfigurableTransactionManager;
import org.springframework.transaction.PlatformTransactionManager;

/**
 * Puts Spring's caches in the fleet, if the application has enabled caching. An application that
 * has a {@code CacheManager} of its own, or names a {@code spring.cache.type}, keeps that.
 */
@Configuration(proxyBeanMethods = false)
@ConditionalOnBean(CacheAspectSupport.class)
@ConditionalOnMissingBean(value = CacheManager.class, name = "cacheResolver")
@ConditionalOnExpression("'${spring.cache.type:}'.isBlank()")
final class CacheManagerConfiguration {
  @Bean
  LeasedCacheManager cacheManager(
      Shoal shoal,
      ShoalProperties properties,
      AllowedClasses allowed,
      ResourceLoader resources,
      ObjectProvider<DataSource> dataSources) {
    ClassLoader loader =
        Objects.requireNonNullElse(resources.getClassLoader(), getClass().getClassLoader());
    return new LeasedCacheManager(
        shoal,
        properties.prefix(),
        properties::lifetimeOf,
        new ObjectGraphCodec(loader, allowed.patterns()),
        properties.writeOnly(),
        shoal.safeguard().kind() == Safeguard.Kind.DATABASE ? dataSources.getIfUnique() : null);
  }

  @Bean
  static Installer shoalCacheInstaller() {
    return new Installer();
  }

  /**
   * Replaces Spring's cache interceptor, and listens to each transaction manager. It must be in
   * place before the first proxy is made, because that creates the interceptor.
   */
  static final class Installer implements BeanPostProcessor, BeanFactoryAware, PriorityOrdered {
    private @Nullable BeanFactory beans;

    @Override
    public void setBeanFactory(BeanFactory beans) {
      this.beans = beans;
    }

    @Override
    public int getOrder() {
      return Ordered.LOWEST_PRECEDENCE;
    }

    @Override
    public Object postProcessAfterInitialization(Object bean, String name) {
      if (bean instanceof PlatformTransactionManager
          && bean instanceof ConfigurableTransactionManager transactions) {
        transactions.addListener(new SpringTransactions());
      }
      return bean.getClass() == CacheInterceptor.class
          ? new LeasingCacheInterceptor((CacheInterceptor) bean, requireNonNull(beans))
          : bean;
    }
  }
}
