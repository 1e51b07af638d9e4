package dev.shoal.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.shoal.client.CacheUnavailableException;
import dev.shoal.spring.TestInstances.Rows;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.CachingConfigurer;
import org.springframework.cache.interceptor.CacheErrorHandler;
import org.springframework.cache.interceptor.LoggingCacheErrorHandler;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.data.domain.PageRequest;
import org.springframework.data.domain.Sort;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

class CachedMethodsTest {
  private final TestInstances application = new TestInstances();
  private final AtomicInteger runs = new AtomicInteger();
  private Rows here;
  private Rows there;
  private Cache cache;

  record Search(List<String> words) {}

  static final class Customer {
    long id = 7;
    String name;

    Customer(String name) {
      this.name = name;
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Customer customer && customer.id == id;
    }

    @Override
    public int hashCode() {
      return Long.hashCode(id);
    }
  }

  @BeforeEach
  void start() throws IOException {
    here = application.on(0).getBean(Rows.class);
    ConfigurableApplicationContext other = application.on(1);
    there = other.getBean(Rows.class);
    cache = other.getBean(CacheManager.class).getCache("rows");
  }

  @AfterEach
  void stop() {
    application.close();
  }

  @Test
  void aResultThatAnEvictionOvertakesIsNotStored() {
    here.read(
        "k",
        () -> {
          there.change("k", () -> {});
          return "old";
        });

    assertThat(there.read("k", this::run)).isEqualTo("run 1");
    assertThat(here.read("k", this::run)).isEqualTo("run 1");
  }

  @Test
  void nothingIsServedOrStoredWhileAnEvictingMethodRuns() {
    here.read("k", () -> "old");

    here.change("k", () -> assertThat(there.read("k", this::run)).isEqualTo("run 1"));

    assertThat(there.read("k", this::run)).isEqualTo("run 2");
  }

  @Test
  void aPutAfterAMissThatStoredNothingIsAWrite() {
    here.readUnlessNull("k", () -> null);
    there.read("k", () -> "old");

    here.save("k", () -> "new");

    assertThat(there.read("k", this::run)).isEqualTo("new");
  }

  @Test
  void aValueWhoseKeyIsInTheResultIsStoredUnlessOvertaken() {
    here.saveUnderResult(() -> "k 1");
    assertThat(there.read("k", this::run)).isEqualTo("k 1");

    here.saveUnderResult(() -> {
      there.saveUnderResult(() -> "other 3");
      return "other 2";
    });

    assertThat(there.read("other", this::run)).isEqualTo("run 1");
  }

  @Test
  void aMethodThatThrowsLeavesItsKeyUsableUnlessItsCommitIsInDoubt() {
    assertThatThrownBy(() -> here.change("refused", () -> fail(new IllegalArgumentException())))
        .hasCauseInstanceOf(IllegalArgumentException.class);
    assertThatThrownBy(() -> here.change("in doubt", () -> fail(new TimeoutException())))
        .hasCauseInstanceOf(TimeoutException.class);

    List.of("refused", "in doubt").forEach(key -> here.read(key, () -> "stored"));

    assertThat(there.read("refused", this::run)).isEqualTo("stored");
    assertThat(there.read("in doubt", this::run)).isEqualTo("run 1");
  }

  @Test
  @Tag("J3")
  void whileTheCacheIsAwayReadsWorkAndAChangeFailsBeforeItsMethodRuns() throws IOException {
    Rows cutOff = application.cutOff().getBean(Rows.class);

    assertThat(cutOff.read("k", this::run)).isEqualTo("run 1");
    assertThat(cutOff.readOnce("k", this::run)).isEqualTo("run 2");
    assertThatThrownBy(() -> cutOff.change("k", this::run))
        .isInstanceOf(CacheUnavailableException.class);
    assertThat(runs).hasValue(2);
  }

  @Test
  void theApplicationsErrorHandlerDecidesWhetherAChangeFails() throws IOException {
    CachingConfigurer lenient =
        new CachingConfigurer() {
          @Override
          public CacheErrorHandler errorHandler() {
            return new LoggingCacheErrorHandler();
          }
        };
    Rows cutOff =
        application
            .cutOff(beans -> beans.registerBean(CachingConfigurer.class, () -> lenient))
            .getBean(Rows.class);

    cutOff.change("k", this::run);

    assertThat(runs).hasValue(1);
  }

  @Test
  @Tag("J3")
  void aResultThatCannotBeCachedIsReturnedAndReplacesTheOld() {
    for (Object result : List.of("x".repeat(1 << 20), new Thread())) {
      assertThat(here.read("k", () -> result)).isSameAs(result);
      here.read("k", () -> "old");

      assertThat(here.save("k", () -> result)).isSameAs(result);

      assertThat(cache.get("k")).isNull();
    }
  }

  @Test
  @Tag("J4")
  void aSynchronizedMethodRunsOnceInTheFleet() {
    List.of(here, there).forEach(rows -> rows.readOnce("warm", () -> "up"));
    CountDownLatch allCalling = new CountDownLatch(16);
    Supplier<String> slow =
        () -> {
          await().until(() -> allCalling.getCount() == 0);
          return run();
        };

    List<CompletableFuture<String>> calls =
        IntStream.range(0, 16)
            .mapToObj(i ->
                CompletableFuture.supplyAsync(
                    () -> {
                      allCalling.countDown();
                      Rows rows = i % 2 == 0 ? here : there;
                      return i % 4 < 2
                          ? rows.readOnce("k", slow)
                          : rows.readMonoOnce("k", Mono.fromSupplier(slow)).block();
                    },
                    task -> new Thread(task).start()))
            .toList();

    assertThat(calls).allMatch(call -> call.join().equals("run 1"));
  }

  @Test
  @Tag("J5")
  void anEqualKeyEvicts() {
    for (List<Object> keys :
        List.<List<Object>>of(
            List.of(new Search(List.of("oak")), new Search(new ArrayList<>(List.of("oak")))),
            List.of(
                PageRequest.of(1, 5, Sort.by("id")),
                PageRequest.of(1, 5, Sort.Direction.ASC, "id")),
            List.of(new Customer("Ada"), new Customer("renamed")))) {
      here.read(keys.get(0), () -> "old");
      assertThat(there.read(keys.get(0), this::run)).isEqualTo("old");

      there.change(keys.get(1), () -> {});

      assertThat(here.read(keys.get(0), () -> "new")).isEqualTo("new");
    }
  }

  @Test
  void futuresAndPublishersAreCachedAndEvictedOnceSubscribedTo() {
    here.readLater("later", () -> CompletableFuture.supplyAsync(this::run)).join();
    here.readFlux("flux", Flux.just("a", "b")).blockLast();
    assertThat(there.readLater("later", CompletableFuture::new)).isCompletedWithValue("run 1");
    assertThat(there.readFlux("flux", Flux.empty()).collectList().block())
        .containsExactly("a", "b");

    Mono<String> change =
        here.changeMono("later", Mono.fromSupplier(() -> there.read("later", this::run)));
    assertThat(cache.get("later", String.class)).isEqualTo("run 1");

    assertThat(change.block()).isEqualTo("run 2");
    assertThat(there.read("later", this::run)).isEqualTo("run 3");
    assertThat(here.read("later", this::run)).isEqualTo("run 3");
  }

  @Test
  void aPublisherLooksItsKeyUpWhenItIsSubscribedTo() {
    here.readFlux("k", Flux.just("old")).blockLast();
    Flux<String> read = there.readFlux("k", Flux.just("new"));
    assertThat(here.changeMono("k", Mono.just("done")).thenMany(read).blockLast()).isEqualTo("new");

    here.readOnce("once", () -> "old");
    Mono<String> once = there.readMonoOnce("once", Mono.just("new"));
    assertThat(here.changeMono("once", Mono.just("done")).then(once).block()).isEqualTo("new");
  }

  @Test
  void theCacheKeepsWhatTheApplicationPutsInIt() {
    cache.put("code", 1234);
    cache.put("nothing", null);

    assertThat(cache.putIfAbsent("code", 5678).get()).isEqualTo(1234);
    assertThat(cache.get("nothing").get()).isNull();
    cache.clear();
    assertThat(cache.putIfAbsent("code", 5678)).isNull();
    assertThat(here.read("code", () -> 0)).isEqualTo(5678);
  }

  private String run() {
    return "run " + runs.incrementAndGet();
  }

  private static void fail(Exception cause) {
    throw new IllegalStateException(cause);
  }
}
