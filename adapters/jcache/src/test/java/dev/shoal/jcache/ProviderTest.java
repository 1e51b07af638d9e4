package dev.shoal.jcache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.shoal.node.server.SharedFleet;
import java.io.IOException;
import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import javax.cache.configuration.MutableConfiguration;
import javax.cache.integration.CacheLoader;
import javax.cache.processor.EntryProcessor;
import javax.cache.spi.CachingProvider;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.cache.jcache.JCacheCacheManager;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;

/** The provider on two real nodes, with a manager on each to stand for two processes. */
class ProviderTest {
  private static List<String> addresses;

  private final ShoalCachingProvider first = new ShoalCachingProvider();
  private final ShoalCachingProvider second = new ShoalCachingProvider();

  record Secret(String text) implements Serializable {}

  @EnableCaching
  static class Prices {
    final AtomicInteger lookUps = new AtomicInteger();

    int lookUps() {
      return lookUps.get();
    }

    @Cacheable("prices")
    public String price(String item, String currency) {
      return "price " + lookUps.incrementAndGet();
    }

    @Cacheable(cacheNames = "prices", sync = true)
    public String nothing(long item) {
      lookUps.incrementAndGet();
      return null;
    }

    @CacheEvict("prices")
    public void change(String item, String currency) {}
  }

  @BeforeAll
  static void start() throws IOException {
    addresses = SharedFleet.addresses();
  }

  @AfterEach
  void close() {
    first.close();
    second.close();
  }

  @Test
  void anIteratorFindsTheEntriesThatAnotherProcessPut() throws IOException {
    try (TestManagers processes = new TestManagers("shoal:iteration")) {
      javax.cache.Cache<Object, String> writer =
          processes.managerOn(0).createCache("c", new MutableConfiguration<>());
      javax.cache.Cache<Object, String> reader =
          processes.managerOn(1).createCache("c", new MutableConfiguration<>());
      writer.put("cleared", "gone");
      writer.clear();
      Map<Object, String> entries =
          Map.of(7, "plain", "k".repeat(600), "long", List.of(1, 2), "list");
      writer.putAll(entries);
      writer.replace(List.of(1, 2), "list", "list");

      Map<Object, String> found = new HashMap<>();
      reader.forEach(entry -> found.put(entry.getKey(), entry.getValue()));

      assertThat(found).isEqualTo(entries);
    }
  }

  @TestFactory
  Stream<DynamicTest> passesTheTck() throws Exception {
    return Tck.tests(addresses.get(0));
  }

  @Test
  void entryProcessorsAreAtomicAcrossProcesses() {
    List<Cache<String, Object>> counts =
        List.of(cache(first, 0, "counts", ""), cache(second, 1, "counts", ""));
    EntryProcessor<String, Object, Object> increment =
        (entry, none) -> {
          entry.setValue(entry.exists() ? (int) entry.getValue() + 1 : 1);
          return null;
        };

    counts.stream()
        .map(cache ->
            CompletableFuture.runAsync(
                () -> IntStream.range(0, 40).forEach(i -> cache.invoke("n", increment)),
                task -> new Thread(task).start()))
        .toList()
        .forEach(CompletableFuture::join);

    assertThat(counts.get(0).get("n")).isEqualTo(80);
  }

  @Test
  void aClassThatIsNotAllowedIsNeitherWrittenNorRead() {
    Cache<String, Object> trusting = cache(first, 0, "secrets", "dev.shoal.jcache.*");
    Cache<String, Object> wary = cache(second, 1, "secrets", "");
    List<Object> value = List.of(new Secret("s"));

    trusting.put("k", value);

    assertThat(trusting.get("k")).isEqualTo(value);
    assertThat(wary.get("k")).isNull();
    assertThatThrownBy(() -> wary.put("k", value))
        .isInstanceOf(CacheException.class)
        .hasMessageContainingAll("ProviderTest$Secret", "shoal.jcache.allowed-classes");
  }

  @Test
  void aLoadThatIsOvertakenByARemovalIsNotStored() {
    Cache<String, Object> other = cache(second, 1, "loaded", "");
    class Overtaken implements CacheLoader<String, Object> {
      @Override
      public Object load(String key) {
        other.remove(key);
        return "old";
      }

      @Override
      public Map<String, Object> loadAll(Iterable<? extends String> keys) {
        throw new AssertionError();
      }
    }
    var configuration =
        new MutableConfiguration<String, Object>()
            .setReadThrough(true)
            .setCacheLoaderFactory(() -> new Overtaken());

    assertThat(manager(first, 0, "").createCache("loaded", configuration).get("k"))
        .isEqualTo("old");
    assertThat(other.containsKey("k")).isFalse();
  }

  @Test
  void springsAnnotationsShareOneCacheBetweenProcesses() {
    try (var here = spring(first, 0);
        var there = spring(second, 1)) {
      Prices near = here.getBean(Prices.class);
      Prices far = there.getBean(Prices.class);
      String same = "eur";

      assertThat(near.price(same, same)).isEqualTo("price 1");
      assertThat(near.nothing(7)).isNull();
      assertThat(far.price("EUR".toLowerCase(Locale.ROOT), same)).isEqualTo("price 1");
      assertThat(far.nothing(7)).isNull();
      assertThat(far.lookUps()).isZero();

      far.change(same, same);
      assertThat(near.price(same, same)).isEqualTo("price 3");
    }
  }

  private static AnnotationConfigApplicationContext spring(CachingProvider provider, int node) {
    CacheManager manager = cache(provider, node, "prices", "").getCacheManager();
    var context = new AnnotationConfigApplicationContext();
    context.registerBean(JCacheCacheManager.class, () -> new JCacheCacheManager(manager));
    context.register(Prices.class);
    context.refresh();
    return context;
  }

  private static Cache<String, Object> cache(
      CachingProvider provider, int node, String name, String allowed) {
    return manager(provider, node, allowed)
        .createCache(name, new MutableConfiguration<String, Object>());
  }

  private static CacheManager manager(CachingProvider provider, int node, String allowed) {
    Properties properties = new Properties();
    properties.setProperty(ShoalCachingProvider.ADDRESS, addresses.get(node));
    properties.setProperty(ShoalCachingProvider.ALLOWED_CLASSES, allowed);
    return provider.getCacheManager(null, null, properties);
  }
}
