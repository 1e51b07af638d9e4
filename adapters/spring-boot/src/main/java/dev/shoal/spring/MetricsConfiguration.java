package dev.shoal.spring;

import dev.shoal.spring.cache.LeasedCache;
import dev.shoal.spring.cache.LeasedCacheManager;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.MeterBinder;
import io.micrometer.core.instrument.binder.cache.CacheMeterBinder;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** Micrometer's usual cache metrics, also for the caches that are made after the start. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnClass(name = "io.micrometer.core.instrument.MeterRegistry")
final class MetricsConfiguration {
  @Bean
  MeterBinder shoalMetrics(
      ObjectProvider<LeasedCacheManager> caches,
      ObjectProvider<SecondLevelCacheConfiguration.Settings> hibernate) {
    return registry -> {
      caches.ifAvailable(
          manager -> manager.observeCaches(cache -> new CacheMeters(cache).bindTo(registry)));
      hibernate.ifAvailable(settings ->
          FunctionCounter.builder(
                  "shoal.hibernate.refused.rows",
                  settings,
                  each -> each.regions().refusedRowCount())
              .description("Rows that were not cached because of how their connection was set up")
              .register(registry));
    };
  }

  /**
   * The counts are this process's own. Size and evictions belong to the fleet, which reports them.
   */
  private static final class CacheMeters extends CacheMeterBinder<LeasedCache> {
    private final LeasedCache cache;

    CacheMeters(LeasedCache cache) {
      super(
          cache,
          cache.getName(),
          Tags.of("name", cache.getName(), "cache.manager", "cacheManager"));
      this.cache = cache;
    }

    @Override
    protected @Nullable Long size() {
      return null;
    }

    @Override
    protected long hitCount() {
      return cache.hitCount();
    }

    @Override
    protected Long missCount() {
      return cache.missCount();
    }

    @Override
    protected @Nullable Long evictionCount() {
      return null;
    }

    @Override
    protected long putCount() {
      return cache.putCount();
    }

    @Override
    protected void bindImplementationSpecificMetrics(MeterRegistry registry) {}
  }
}
