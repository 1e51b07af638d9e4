package dev.shoal.client.fleet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.shoal.client.Cache;
import dev.shoal.client.Codec;
import dev.shoal.client.Shoal;
import dev.shoal.node.server.LoopbackFleet;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The packaged client reading the memory of real nodes. */
class SharedMemoryTest {
  private static final String OPERATIONS = "shoal_node_loop_operations_total";
  private static LoopbackFleet fleet;

  private final List<Shoal> clients = new ArrayList<>();

  @BeforeAll
  static void start(@TempDir Path directory) throws IOException {
    fleet = new LoopbackFleet(3, directory);
  }

  @AfterAll
  static void stop() {
    fleet.close();
  }

  @AfterEach
  void disconnect() {
    clients.forEach(Shoal::close);
  }

  @Test
  void readsBypassTheNodeAndAreCountedThereAllTheSame() throws IOException {
    Cache<String, String> cache = attachedAt(0);
    double before = localReads();

    for (int i = 0; i < 20_000; i++) {
      assertThat(cache.getIfPresent("probe")).isEqualTo("here");
    }

    until(() -> localReads() >= before + 20_000);
  }

  @Test
  void aReadAfterAWriteElsewhereNeverGetsTheOldValue() {
    Cache<String, String> reader = attachedAt(0);
    Cache<String, String> writer = cacheAt(1);
    for (int round = 0; round < 100; round++) {
      String value = "v" + round;
      writer.set("changing", value);

      assertThat(reader.getIfPresent("changing")).isIn(value, null);
      until(() -> value.equals(reader.getIfPresent("changing")));
    }
  }

  @Test
  void aBatchTakesWhatIsHereAndAsksOrLoadsForTheRest() {
    Cache<String, String> cache = attachedAt(0);
    cacheAt(2).set("elsewhere", "there");

    until(() ->
        cache
            .getAll(List.of("absent", "probe", "elsewhere"), missing -> Map.of("absent", "loaded"))
            .toString()
            .equals("{absent=loaded, probe=here, elsewhere=there}"));
  }

  @Test
  void theClientFollowsItsNodeThroughARestartAndNeverServesTheFormerMemory() throws IOException {
    Cache<String, String> cache = attachedAt(2);
    cache.set("kept", "before");

    fleet.restart(2);

    assertThat(cache.getIfPresent("kept")).isNull();
    awaitAttached(cache, 2);
  }

  private Cache<String, String> attachedAt(int node) {
    Cache<String, String> cache = cacheAt(node);
    awaitAttached(cache, node);
    return cache;
  }

  /** A loop counts every key that it reads, so a batch that it did not count was not sent. */
  private static void awaitAttached(Cache<String, String> cache, int node) {
    AtomicInteger tries = new AtomicInteger();
    until(() -> {
      cache.set("probe", "here");
      double before = operations(node);
      int reads = 200 * Math.min(tries.incrementAndGet(), 20);
      for (int i = 0; i < reads; i++) {
        if (cache.getIfPresent("probe") == null) {
          return false;
        }
      }
      return operations(node) - before < reads / 2.0;
    });
  }

  private Cache<String, String> cacheAt(int node) {
    clients.add(Shoal.builder().address("127.0.0.1:" + fleet.node(node).grpcPort()).connect());
    return clients.getLast().cache("test", Codec.strings(), Codec.strings());
  }

  private static double operations(int node) throws IOException {
    return Arrays.stream(fleet.metric(node, OPERATIONS)).sum();
  }

  private static double localReads() throws IOException {
    return fleet.metric(0, "shoal_node_reads_total{outcome=\"local\"}")[0];
  }

  private static void until(Callable<Boolean> condition) {
    await()
        .atMost(Duration.ofMinutes(2))
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(10))
        .ignoreExceptions()
        .until(condition);
  }
}
