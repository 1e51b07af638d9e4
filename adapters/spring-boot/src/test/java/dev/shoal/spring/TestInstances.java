package dev.shoal.spring;

import dev.shoal.node.server.SharedFleet;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.springframework.boot.Banner;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.CachePut;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.support.GenericApplicationContext;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Instances of one Spring Boot application, which share a prefix in the fleet. */
final class TestInstances implements AutoCloseable {
  private final String prefix = UUID.randomUUID().toString();
  private final List<ConfigurableApplicationContext> started = new ArrayList<>();

  @Configuration(proxyBeanMethods = false)
  @EnableAutoConfiguration(
      excludeName = "org.springframework.boot.autoconfigure.jdbc.DataSourceAutoConfiguration")
  @EnableCaching
  static class Application {}

  /** Each method's work is passed in, so that a test decides what happens inside it. */
  static class Rows {
    @Cacheable(cacheNames = "rows", key = "#key")
    public <T> T read(Object key, Supplier<T> work) {
      return work.get();
    }

    @Cacheable(cacheNames = "rows", key = "#key", sync = true)
    public <T> T readOnce(Object key, Supplier<T> work) {
      return work.get();
    }

    @Cacheable(cacheNames = "rows", key = "#key", unless = "#result == null")
    public <T> T readUnlessNull(Object key, Supplier<T> work) {
      return work.get();
    }

    @Cacheable(cacheNames = "rows", key = "#key")
    public <T> CompletableFuture<T> readLater(Object key, Supplier<CompletableFuture<T>> work) {
      return work.get();
    }

    @Cacheable(cacheNames = "rows", key = "#key", sync = true)
    public <T> Mono<T> readMonoOnce(Object key, Mono<T> work) {
      return work;
    }

    @Cacheable(cacheNames = "rows", key = "#key")
    public <T> Flux<T> readFlux(Object key, Flux<T> work) {
      return work;
    }

    @CacheEvict(cacheNames = "rows", key = "#key")
    public void change(Object key, Runnable work) {
      work.run();
    }

    @CacheEvict(cacheNames = "rows", key = "#key", beforeInvocation = true)
    public void changeAfterEvicting(Object key, Runnable work) {
      work.run();
    }

    @CacheEvict(cacheNames = "rows", key = "#key")
    public <T> Mono<T> changeMono(Object key, Mono<T> work) {
      return work;
    }

    @CacheEvict(cacheNames = "rows", allEntries = true)
    public void changeAny(Runnable work) {
      work.run();
    }

    @CachePut(cacheNames = "rows", key = "#key")
    public <T> T save(Object key, Supplier<T> work) {
      return work.get();
    }

    /** The key is what comes before the first space of the result. */
    @CachePut(cacheNames = "rows", key = "#result.split(' ')[0]")
    public String saveUnderResult(Supplier<String> work) {
      return work.get();
    }
  }

  ConfigurableApplicationContext on(int node, String... properties) throws IOException {
    return start(SharedFleet.addresses().get(node), context -> {}, properties);
  }

  ConfigurableApplicationContext cutOff(String... properties) throws IOException {
    return cutOff(context -> {}, properties);
  }

  ConfigurableApplicationContext cutOff(
      Consumer<GenericApplicationContext> beans, String... properties) throws IOException {
    return start(
        "127.0.0.1:" + SharedFleet.unusedPort(),
        beans,
        Stream.concat(Stream.of("shoal.write-timeout=300ms"), Stream.of(properties))
            .toArray(String[]::new));
  }

  ConfigurableApplicationContext start(
      String address, Consumer<GenericApplicationContext> beans, String... properties) {
    SpringApplication application = new SpringApplication(Application.class, Rows.class);
    application.setWebApplicationType(WebApplicationType.NONE);
    application.setBannerMode(Banner.Mode.OFF);
    application.setLogStartupInfo(false);
    application.addInitializers(context -> beans.accept((GenericApplicationContext) context));
    Stream<String> defaults =
        Stream.of("shoal.address=" + address, "shoal.prefix=" + prefix, "shoal.read-timeout=1m");
    started.add(
        application.run(
            Stream.concat(defaults, Stream.of(properties))
                .map(each -> "--" + each)
                .toArray(String[]::new)));
    return started.get(started.size() - 1);
  }

  @Override
  public void close() {
    started.forEach(ConfigurableApplicationContext::close);
  }
}
