package dev.shoal.jcache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.shoal.node.server.SharedFleet;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.cache.Cache;
import javax.cache.integration.CacheWriterException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** A cache with a loader and a writer, in two processes. */
class WriteThroughTest {
  private final TestManagers nodes = new TestManagers("test-" + UUID.randomUUID());
  private final MapDatabase database = new MapDatabase();
  private Cache<String, String> here;
  private Cache<String, String> there;

  @BeforeEach
  void start() throws IOException {
    here = database.cacheIn(nodes.managerOn(0));
    there = database.cacheIn(nodes.managerOn(1));
  }

  @AfterEach
  void stop() {
    nodes.close();
  }

  /** The system properties {@code shoal.rounds} and {@code shoal.seed} choose other histories. */
  @Test
  @Tag("J1")
  void noRandomHistoryHasAStaleAnswerAndManyAreHits() throws IOException {
    long seed = Long.getLong("shoal.seed", 1);
    int rounds = Integer.getInteger("shoal.rounds", 250);

    Map<String, Object> report = RandomOperations.play(SharedFleet.addresses(), seed, rounds);

    System.out.printf("JCache, seed %d, %d rounds: %s%n", seed, rounds, new TreeMap<>(report));
    assertThat(report).containsEntry("violations", List.of());
    assertThat((long) report.get("hit %")).isGreaterThan(30);
  }

  @Test
  @Tag("J1")
  void aPutThatARemovalOvertakesIsNotCached() {
    database.afterNextCall(() -> there.remove("k"));

    here.put("k", "old");

    assertThat(there.get("k")).isNull();
  }

  @Test
  @Tag("J1")
  void aPutAllThatAnotherThreadsPutOvertakesIsNotCached() {
    database.afterNextCall(() -> CompletableFuture.runAsync(() -> there.put("k", "new")).join());

    here.putAll(Map.of("k", "old"));

    assertThat(there.get("k")).isEqualTo("new");
  }

  @Test
  @Tag("J1")
  void aProcessorsLoadThatARemovalOvertakesIsNotCached() {
    database.rows.put("k", "old");
    database.afterNextCall(() -> there.remove("k"));

    here.invoke("k", (entry, none) -> entry.getValue());

    assertThat(there.get("k")).isNull();
  }

  @Test
  @Tag("J2")
  void aValueThatIsTooLargeToCacheStillReplacesTheOld() {
    String large = "x".repeat(1 << 20);
    here.put("k", "old");

    here.put("k", large);

    assertThat(there.get("k")).isEqualTo(large);
  }

  @Test
  @Tag("J2")
  void aWriteThatTimesOutKeepsItsKeyUncachedAsItMayLandLater() {
    here.put("k", "old");
    database.beforeEachCall =
        () -> {
          throw new CacheWriterException(new TimeoutException());
        };
    assertThatThrownBy(() -> here.put("k", "new")).isInstanceOf(CacheWriterException.class);
    database.beforeEachCall = () -> {};
    assertThat(there.get("k")).isEqualTo("old");

    database.rows.put("k", "new");

    assertThat(there.get("k")).isEqualTo("new");
  }

  @Test
  @Tag("J8")
  void contendedProcessorsAreAtomicAndCallTheWriterOnceEach() {
    database.rows.put("count", "0");
    Consumer<Cache<String, String>> increment =
        cache ->
            cache.invoke(
                "count",
                (entry, none) -> {
                  entry.setValue("" + (Integer.parseInt(entry.getValue()) + 1));
                  return null;
                });

    Stream.of(here, there, here, there)
        .map(cache ->
            CompletableFuture.runAsync(
                () -> IntStream.range(0, 25).forEach(i -> increment.accept(cache)),
                task -> new Thread(task).start()))
        .toList()
        .forEach(CompletableFuture::join);

    assertThat(database.rows).containsEntry("count", "100");
    assertThat(database.writes).hasValue(100);
    assertThat(there.get("count")).isEqualTo("100");
  }

  @Test
  void aPutWaitsForASlowEntryProcessor() {
    here.put("k", "old");

    CompletableFuture<?> put =
        here.invoke(
            "k",
            (entry, arguments) -> {
              String old = entry.getValue();
              CompletableFuture<?> waiting =
                  CompletableFuture.runAsync(() -> there.put("k", "put"));
              assertThat(waiting.copy()).failsWithin(Duration.ofSeconds(2));
              entry.setValue(old + " processed");
              return waiting;
            });
    put.join();

    assertThat(here.get("k")).isEqualTo("put");
  }
}
