package dev.shoal.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What writes do while a node is away, without a database. */
class WritesInAnOutageTest extends FleetFixture {
  @Test
  void writesWaitForANodeThatRestarts() throws IOException {
    fleet.close();
    // The old client may not have seen its connection end yet. A set that it sent there would
    // rightly fail, as it may have taken effect.
    use(fleet.client());

    List<CompletableFuture<?>> writes =
        List.of(
            inBackground(() -> shoal.write().put(titles, 1L, "new").commit(() -> {})),
            inBackground(() -> titles.set(2L, "new")),
            inBackground(() -> titles.delete(3L)));
    await().during(Duration.ofMillis(500)).until(() -> writes.stream().noneMatch(Future::isDone));
    fleet = new FakeFleet(fleet.port());

    writes.forEach(CompletableFuture::join);
    assertThat(fleet.values).containsOnlyKeys("title:1", "title:2");
  }

  @Test
  void callsGoToAnotherNodeAndReturnWithTheClientsOwn() throws IOException {
    try (FakeFleet other = new FakeFleet(0)) {
      use(fleet.client().fallbackAddresses(List.of("127.0.0.1:" + other.port())));
      fleet.close();

      shoal.write().put(titles, 1L, "new").commit(() -> {});
      await().until(() -> "new".equals(titles.getIfPresent(1L)));

      fleet = new FakeFleet(fleet.port());
      await().until(() -> titles.get(2L, id -> "loaded") != null && !fleet.values.isEmpty());
    }
  }

  @ParameterizedTest
  @CsvSource(
      value = {"null, 3", "node:1, 3", "elsewhere:1, 1"},
      nullValues = "null")
  void thePodsFallbacksAreOnlyForThePodsOwnFleet(String address, int routes) {
    Map<String, String> pod =
        Map.of("SHOAL_ADDRESS", "node:1", "SHOAL_FALLBACK_ADDRESSES", " a:1, b:1,");

    assertThat(new NodeAddresses(address, null, null, pod).transports(false))
        .hasSize(routes)
        .allSatisfy(CallTransport::close);
  }

  @Test
  void withExpiryTheCommitGoesAheadAndItsObjectsAreDeletedWhenTheCacheIsBack() throws IOException {
    use(fleet.client().safeguard(Safeguard.expiry()));
    fleet.close();
    List<String> steps = new ArrayList<>();

    shoal.write().invalidate(titles, 1L).commit(() -> steps.add("committed"));
    titles.delete(2L);

    assertThat(steps).containsExactly("committed");
    fleet = new FakeFleet(fleet.port());
    await().until(() -> fleet.deleted.containsAll(List.of("title:1", "title:2")));
  }

  @Test
  void aSteadyStreamOfWritesReturnsToLeasesWhenTheCacheIsBack() throws IOException {
    use(fleet.client().safeguard(Safeguard.expiry()));
    fleet.close();
    shoal.write().invalidate(titles, 1L).commit(() -> {});

    fleet = new FakeFleet(fleet.port());

    await()
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(1))
        .until(() -> {
          shoal.write().put(titles, 2L, "stored under a lease").commit(() -> {});
          return fleet.values.containsKey("title:2");
        });
  }

  @Test
  void settingsOutOfRangeAreRefused() {
    assertThatThrownBy(() -> Shoal.builder().checkHits(Double.NaN)).hasMessageContaining("0 to 1");
    assertThatThrownBy(() -> Safeguard.leases().withMaxStall(Duration.ofSeconds(3)))
        .hasMessageContaining("from 4 s");
    assertThatThrownBy(() -> Shoal.builder().fallbackAddresses(List.of("node")).connect())
        .hasMessageContaining("a fallback address is 'node'");
  }

  private static CompletableFuture<?> inBackground(Runnable write) {
    return CompletableFuture.runAsync(write, task -> new Thread(task).start());
  }
}
