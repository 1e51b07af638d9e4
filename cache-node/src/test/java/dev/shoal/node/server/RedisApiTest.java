package dev.shoal.node.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.awaitility.Awaitility.await;

import com.google.common.collect.Lists;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a comparison with one real Redis cannot show. */
class RedisApiTest {
  private static LoopbackFleet fleet;

  @BeforeAll
  static void start(@TempDir Path directory) throws IOException {
    fleet = new LoopbackFleet(2, directory);
  }

  @AfterAll
  static void stop() {
    fleet.close();
  }

  @Test
  void databaseZeroHasTheKeysOfMemcachedClients() throws IOException {
    try (RespClient redis = fleet.redis(0)) {
      fleet.talk(1, "set theirs 7 0 3", "elm");
      redis.pipeline(
          List.of("SET ours oak PX 100500", "EXPIRE theirs 100", "SELECT 1", "SET hidden x"));

      assertThat(fleet.talk(1, "get ours theirs hidden"))
          .isEqualTo(
              LoopbackFleet.lines("VALUE ours 0 3", "oak", "VALUE theirs 7 3", "elm", "END"));
    }
  }

  @Test
  void aLocalReadNeverReturnsAValueAfterItsMillisecond() throws IOException {
    try (RespClient redis = fleet.redis(0)) {
      long expiry = (System.currentTimeMillis() / 1000 + 1) * 1000 + 50;
      redis.call("SET brief v PXAT " + expiry);
      await().pollInterval(Duration.ofMillis(5)).until(() -> System.currentTimeMillis() > expiry);

      assertThat(redis.pipeline(List.of("GET brief", "MGET brief", "KEYS brief", "DEL brief")))
          .containsExactly("$-1", List.of("$-1"), List.of(), ":0");
    }
  }

  @Test
  void pipelinedLocalReadsAreAnsweredInOrderAndCounted() throws IOException {
    try (RespClient redis = fleet.redis(0)) {
      String large = "0123456789".repeat(5000);
      redis.pipeline(List.of("SELECT 2", "MSET a 1 b " + large + " c ", "CONFIG RESETSTAT"));
      List<String> reads =
          Collections.nCopies(
                  40, List.of("GET a", "get b", "GET c", "GET b", "GET b", "GET none", "MGET a c"))
              .stream()
              .flatMap(List::stream)
              .toList();

      List<Object> replies = redis.pipeline(reads);

      assertThat(Lists.partition(replies, 7))
          .containsOnly(List.of("1", large, "", large, large, "$-1", List.of("1", "")));
      assertThat(redis.call("INFO stats").toString())
          .contains("keyspace_hits:280\r", "keyspace_misses:40\r");
    }
  }

  @Test
  void countersOnTwoNodesLoseNoIncrement() throws IOException {
    try (RespClient first = fleet.redis(0);
        RespClient second = fleet.redis(1)) {
      List<String> increments = Collections.nCopies(200, "INCR shared");
      CompletableFuture<?> other =
          CompletableFuture.runAsync(
              () -> assertThatCode(() -> second.pipeline(increments)).doesNotThrowAnyException());
      first.pipeline(increments);
      other.join();

      assertThat(first.call("GET shared")).isEqualTo("400");
    }
  }
}
