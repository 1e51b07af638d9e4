package dev.shoal.jcache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.shoal.client.Codec;
import dev.shoal.client.Shoal;
import dev.shoal.node.server.SharedFleet;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import javax.cache.CacheManager;
import javax.cache.configuration.MutableConfiguration;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.CachePut;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.cache.jcache.JCacheCacheManager;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;

/** Spring's cache annotations through its {@code JCacheCacheManager}. */
class SpringAnnotationsTest {
  private final TestManagers nodes = new TestManagers("test-" + UUID.randomUUID());
  private final AtomicInteger runs = new AtomicInteger();
  private final List<AnnotationConfigApplicationContext> contexts = new ArrayList<>();

  @EnableCaching
  static class Pages {
    @Cacheable(cacheNames = "pages", key = "#p0")
    public String page(String name, Supplier<String> render) {
      return render.get();
    }

    @Cacheable(cacheNames = "pages", key = "#p0", sync = true)
    public String pageOnce(String name, Supplier<String> render) {
      return render.get();
    }

    @CachePut(cacheNames = "pages", key = "#p0")
    public String publish(String name) {
      return "published";
    }

    @CacheEvict(cacheNames = "pages", allEntries = true)
    public void forgetAll() {}
  }

  @AfterEach
  void stop() {
    contexts.forEach(AnnotationConfigApplicationContext::close);
    nodes.close();
  }

  @Test
  @Tag("J3")
  void aResultThatIsTooLargeIsReturned() throws IOException {
    Pages pages = pages(nodes.managerOn(0));
    String large = "x".repeat(1 << 20);

    assertThat(pages.page("one", () -> large)).isEqualTo(large);
    assertThat(pages.pageOnce("two", () -> large)).isEqualTo(large);
  }

  @Test
  @Tag("J4")
  void aSynchronizedMethodRunsOnceInTheFleet() throws Exception {
    List<Pages> processes = List.of(pages(nodes.managerOn(0)), pages(nodes.managerOn(1)));
    processes.forEach(pages -> pages.pageOnce("warm", () -> "up"));
    CountDownLatch allCalling = new CountDownLatch(16);
    Supplier<String> slow =
        () -> {
          await().until(() -> allCalling.getCount() == 0);
          return render();
        };

    List<CompletableFuture<String>> calls =
        IntStream.range(0, 16)
            .mapToObj(i ->
                CompletableFuture.supplyAsync(
                    () -> {
                      allCalling.countDown();
                      return processes.get(i % 2).pageOnce("home", slow);
                    },
                    task -> new Thread(task).start()))
            .toList();

    assertThat(calls).allMatch(call -> call.join().equals("run 1"));
  }

  @Test
  @Tag("J9")
  void evictingAllEntriesEmptiesOneCacheWithoutWalkingTheFleet() throws IOException {
    Pages here = pages(nodes.managerOn(0));
    CacheManager manager = nodes.managerOn(1);
    Pages there = pages(manager);
    here.page("home", this::render);
    assertThat(there.page("home", this::render)).isEqualTo("run 1");
    String namespace = "jcache/" + manager.getURI() + "/pages";
    try (Shoal shoal = Shoal.builder().address(SharedFleet.addresses().get(0)).connect()) {
      // A walk of the namespace, which may reach other namespaces too, would remove this key.
      var neighbour = shoal.cache(namespace, Codec.strings(), Codec.strings());
      neighbour.set("neighbour", "stays");

      there.forgetAll();

      assertThat(here.page("home", this::render)).isEqualTo("run 2");
      assertThat(neighbour.getIfPresent("neighbour")).isEqualTo("stays");
    }
  }

  private String render() {
    return "run " + runs.incrementAndGet();
  }

  private Pages pages(CacheManager manager) {
    var context = applicationOn(manager);
    contexts.add(context);
    return context.getBean(Pages.class);
  }

  static AnnotationConfigApplicationContext applicationOn(CacheManager manager) {
    manager.createCache("pages", new MutableConfiguration<>());
    var context = new AnnotationConfigApplicationContext();
    context.registerBean(JCacheCacheManager.class, () -> new JCacheCacheManager(manager));
    context.register(Pages.class);
    context.refresh();
    return context;
  }
}
