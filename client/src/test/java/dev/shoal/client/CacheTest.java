package dev.shoal.client;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.entry;

import java.io.IOException;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class CacheTest extends FleetFixture {
  private final List<List<Long>> loads = new CopyOnWriteArrayList<>();

  @Test
  void onlyWhatIsMissingIsLoadedAndResultsKeepTheirOrder() {
    titles.set(2L, "cached");

    assertThat(titles.getAll(List.of(3L, 2L, -1L, 1L, 3L), this::load))
        .containsExactly(entry(3L, "t3"), entry(2L, "cached"), entry(1L, "t1"));
    assertThat(loads).containsExactly(List.of(3L, -1L, 1L));
    assertThat(fleet.values).containsOnlyKeys("title:1", "title:2", "title:3");
    assertThat(fleet.fillLeases).isEmpty();
  }

  @Test
  void aFillNamesTheRequestTypeAndTheNodeThatWasRead() {
    try (Scope outer = Scope.request("/outer")) {
      Scope.request("/inner").close();
      titles.get(1L, id -> "one");
    }
    titles.get(2L, id -> "two");

    assertThat(fleet.fills)
        .extracting(fill -> fill.getContext().getRequestType() + "@" + fill.getContext().getNode())
        .containsExactly("/outer@node-1", "@node-1");
  }

  @Test
  @Tag("C19")
  void whenALoaderThrowsItsWaitersGoOn() {
    List<CompletableFuture<String>> waiter = new CopyOnWriteArrayList<>();
    Loader<Long, String, SQLException> failing =
        id -> {
          waiter.add(CompletableFuture.supplyAsync(() -> titles.get(id, same -> "second")));
          await().until(() -> fleet.gets.size() > 1);
          throw new SQLException("down");
        };

    assertThatThrownBy(() -> titles.get(1L, failing)).hasMessage("down");

    assertThat(waiter.get(0)).succeedsWithin(FakeFleet.TEST_TIMEOUT).isEqualTo("second");
    assertThat(titles.getIfPresent(1L)).isEqualTo("second");
  }

  @Test
  @Tag("C19")
  void anInterruptedCallerStillEndsItsLeases() {
    Loader<Long, String, InterruptedException> interrupted =
        id -> {
          Thread.currentThread().interrupt();
          throw new InterruptedException();
        };

    assertThatThrownBy(() -> titles.get(1L, interrupted)).isInstanceOf(InterruptedException.class);

    assertThat(Thread.interrupted()).isTrue();
    assertThat(fleet.fillLeases).isEmpty();
  }

  @Test
  @Tag("C19")
  void anAsynchronousReadThatIsCancelledAndFailsStillEndsItsLeases() {
    CompletableFuture<Map<Long, String>> load = new CompletableFuture<>();
    CompletableFuture<Map<Long, String>> read = titles.getAllAsync(List.of(1L), ids -> load);
    await().until(() -> !fleet.fillLeases.isEmpty());

    read.cancel(true);
    load.completeExceptionally(new IOException("down"));

    await().until(fleet.fillLeases::isEmpty);
  }

  @Test
  void aCallerEndsItsOwnLeasesBeforeItWaitsForAnothers() {
    fleet.fillLeases.put("title:2", -1L);
    CompletableFuture<Map<Long, String>> read =
        titles.getAllAsync(List.of(1L, 2L), ids -> completedFuture(load(ids)));
    await().until(() -> fleet.values.containsKey("title:1"));

    titles.set(2L, "theirs");

    assertThat(read)
        .succeedsWithin(FakeFleet.TEST_TIMEOUT)
        .isEqualTo(Map.of(1L, "t1", 2L, "theirs"));
    assertThat(loads).containsExactly(List.of(1L));
  }

  @Test
  void aLoadThatNeverEndsIsWaitedForOnlySoLong() {
    use(fleet.client().fillWait(Duration.ofMillis(10)));
    fleet.fillLeases.put("title:1", -1L);

    assertThat(titles.get(1L, id -> "mine")).isEqualTo("mine");
    assertThat(fleet.fills).isEmpty();
  }

  @Test
  @Tag("C3")
  void whatIsLoadedInsideATransactionIsNotStored() {
    titles.set(1L, "cached");

    try (Scope transaction = Scope.withoutFills();
        Scope request = Scope.request("/page")) {
      assertThat(titles.getAll(List.of(1L, 2L), this::load).values())
          .containsExactly("cached", "t2");
    }

    assertThat(fleet.values).containsOnlyKeys("title:1");
    assertThat(fleet.fillLeases).isEmpty();
  }

  @Test
  void aLookAtWhatIsPresentKeepsItsOrderAndFillsNothing() {
    titles.set(1L, "one");
    titles.set(3L, "three");

    assertThat(titles.getAllPresent(List.of(3L, 2L, 1L)).values()).containsExactly("three", "one");
    assertThat(fleet.fills).isEmpty();
  }

  @Test
  void readsGoToTheLoaderWhileTheCacheIsAwayAndReturnWithIt() throws IOException {
    use(fleet.client().writeTimeout(Duration.ofMillis(500)));
    fleet.close();
    for (long id = 1; id <= 5; id++) {
      assertThat(titles.getAll(List.of(id), this::load)).containsOnlyKeys(id);
    }
    assertThatThrownBy(() -> titles.delete(1L))
        .isInstanceOf(CacheUnavailableException.class)
        .hasMessageContaining("127.0.0.1:" + fleet.port());

    fleet = new FakeFleet(fleet.port());
    await().until(() -> titles.get(1L, id -> "one") != null && !fleet.values.isEmpty());
  }

  @Test
  void aCacheThatDoesNotAnswerIsNotWaitedFor() {
    use(fleet.client().readTimeout(Duration.ofMillis(50)));
    fleet.silent = true;

    assertThat(titles.get(1L, id -> "loaded")).isEqualTo("loaded");
  }

  @Test
  void aValueThatTheCodecRefusesIsLoadedAndRemoved() {
    titles.set(1L, "not a number");
    Cache<Long, Long> numbers = shoal.cache("title", Codec.longs(), Codec.longs());

    assertThat(numbers.get(1L, id -> 7L)).isEqualTo(7L);
    await().until(fleet.values::isEmpty);
  }

  @Test
  void loadedValuesPastTheLimitsAreReturnedButNotStored() {
    String largest = "x".repeat(ClientLimits.VALUE_BYTES);
    List<Long> ids = LongStream.range(0, 20).boxed().toList();
    BatchLoader<Long, String, RuntimeException> huge =
        all ->
            all.stream().collect(Collectors.toMap(id -> id, id -> largest + (id == 0 ? "x" : "")));

    assertThat(titles.getAll(ids, huge).size()).isEqualTo(20);
    assertThat(fleet.values.keySet()).hasSize(15).doesNotContain("title:0");
    assertThat(fleet.fillLeases).isEmpty();
  }

  @Test
  void aLifetimeGoesWithTheValue() {
    long before = Instant.now().getEpochSecond();
    titles.expiringAfter(Duration.ofHours(1)).get(1L, id -> "one");

    assertThat(Integer.toUnsignedLong(fleet.values.get("title:1").getExpiresAt()) - 3600)
        .isBetween(before, Instant.now().getEpochSecond());
  }

  @Test
  void mistakesAreRefusedByName() {
    Cache<String, String> byName = shoal.cache("n", Codec.strings(), Codec.strings());

    assertThatThrownBy(() -> byName.getIfPresent("k".repeat(1023)))
        .hasMessage("a key of 1025 bytes is over the limit of 1024");
    assertThatThrownBy(
            () -> titles.getAll(LongStream.range(0, 10_001).boxed().toList(), this::load))
        .hasMessage("a batch of 10001 keys is over the limit of 10000");
    assertThatThrownBy(() -> Shoal.builder().address("http://cache").connect())
        .hasMessageContaining("is not host:port");
  }

  private Map<Long, String> load(List<Long> ids) {
    loads.add(ids);
    return ids.stream().filter(id -> id > 0).collect(Collectors.toMap(id -> id, id -> "t" + id));
  }

  @Test
  @Tag("H13")
  void aCompareAndSetDoesNotTakeASilentHolderForAnAbsentValue() {
    titles.set(1L, "old");
    fleet.unansweredReads.set(3);
    assertThat(titles.compareAndSet(1L, "old", "new")).isTrue();

    fleet.unansweredReads.set(Integer.MAX_VALUE);
    assertThatThrownBy(() -> titles.compareAndSet(1L, "new", "newer"))
        .isInstanceOf(CacheUnavailableException.class);
    assertThat(titles.compareAndSet(2L, "absent", "new")).isFalse();
  }
}
