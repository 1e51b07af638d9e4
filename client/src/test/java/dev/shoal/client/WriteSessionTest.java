package dev.shoal.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.fail;

import java.io.IOException;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class WriteSessionTest extends FleetFixture {
  @Test
  void theCommitRunsUnderLeasesAndThenTheChangesApply() {
    titles.set(1L, "old");
    titles.set(2L, "old");

    shoal
        .write()
        .put(titles, 1L, "new")
        .put(titles, 2L, "abandoned")
        .invalidate(titles, 2L)
        .commit(() -> assertThat(fleet.writeLeases).containsOnlyKeys("title:1", "title:2"));

    assertThat(titles.getIfPresent(1L)).isEqualTo("new");
    assertThat(titles.getIfPresent(2L)).isNull();
    assertThat(fleet.writeLeases).isEmpty();
  }

  @Test
  @Tag("C5")
  void aCommitWithAnUnknownOutcomeKeepsItsLeases() {
    WriteSession.Commit<SQLException> timesOut =
        () -> {
          throw new SQLException("timed out");
        };

    assertThatThrownBy(() -> shoal.write().put(titles, 1L, "new").commit(timesOut))
        .hasMessage("timed out");

    assertThat(titles.get(1L, id -> "old")).isEqualTo("old");
    assertThat(fleet.values).isEmpty();
    assertThat(fleet.writeLeases).containsOnlyKeys("title:1");
  }

  @Test
  void aRollbackEndsTheLeasesAndStoresNothing() {
    try (WriteLeases leases = shoal.write().put(titles, 1L, "new").begin()) {
      leases.rolledBack();
    }

    assertThat(fleet.writeLeases).isEmpty();
    assertThat(fleet.values).isEmpty();
  }

  @Test
  void withoutLeasesThereIsNoCommit() {
    use(fleet.client().writeTimeout(Duration.ofMillis(500)));
    fleet.close();

    assertThatThrownBy(() -> shoal.write().invalidate(titles, 1L).commit(() -> fail("committed")))
        .isInstanceOf(CacheUnavailableException.class);
  }

  @Test
  void aCommitThatSucceededIsNotReportedAsAFailure() {
    List<String> steps = new ArrayList<>();

    shoal
        .write()
        .invalidate(titles, 1L)
        .commit(() -> {
          fleet.close();
          steps.add("committed");
        });

    assertThat(steps).containsExactly("committed");
  }

  @Test
  void aLeaseWithNoTimeLeftForTheCommitDoesNotPassTheCheck() {
    fleet.leaseMillis = 2900;
    fleet.renewedMillis = 2900;
    try (WriteLeases leases = shoal.write().invalidate(titles, 1L).begin()) {
      assertThatThrownBy(leases::checkHeld).hasMessageContaining("about to");
    }
  }

  @Test
  @Tag("H12")
  void leasesAreRenewedWhileTheApplicationBlocksTheJdksDelayThreadAndPool() {
    fleet.leaseMillis = 40;
    CompletableFuture<Boolean> blocking = new CompletableFuture<>();
    Semaphore gate = new Semaphore(0);
    int blockers = Runtime.getRuntime().availableProcessors() + 1;
    for (int i = 0; i < blockers; i++) {
      CompletableFuture<Boolean> timed = new CompletableFuture<>();
      timed.whenComplete((none, timeout) -> {
        blocking.complete(true);
        gate.acquireUninterruptibly();
      });
      timed.orTimeout(1, TimeUnit.MILLISECONDS);
    }
    blocking.join();

    try (WriteLeases ignored = shoal.write().invalidate(titles, 1L).begin()) {
      await().until(() -> fleet.renewals.get() > 10);
    } finally {
      gate.release(blockers);
    }
  }

  @Test
  @Tag("H12")
  void theOtherLeasesAreRenewedAfterOneIsLost() {
    fleet.leaseMillis = 40;
    try (WriteLeases ignored =
        shoal.write().invalidate(titles, 1L).invalidate(titles, 2L).begin()) {
      fleet.writeLeases.remove("title:1");
      int before = fleet.renewals.get();

      await().until(() -> fleet.renewals.get() > before + 10);
    }
  }

  @Test
  @Tag("H15")
  void noCommitIsRefusedWhileTheServerKeepsEndingItsConnections() throws IOException {
    try (FakeFleet draining = new FakeFleet(0, Duration.ofSeconds(1));
        Shoal client = draining.client().connect()) {
      Cache<Long, String> cache = client.cache("title", Codec.longs(), Codec.strings());
      Runnable writer =
          () -> {
            while (draining.connections.get() < 5) {
              client.write().invalidate(cache, 1L).commit(() -> {});
            }
          };

      List<CompletableFuture<Void>> writers =
          Stream.generate(
                  () -> CompletableFuture.runAsync(writer, task -> new Thread(task).start()))
              .limit(8)
              .toList();

      assertThat(writers)
          .allSatisfy(done -> assertThat(done).succeedsWithin(FakeFleet.TEST_TIMEOUT));
    }
  }

  @Test
  void aValueCanBeGivenAfterItsLeaseWasTaken() {
    try (WriteLeases leases = shoal.write().invalidate(titles, 1L).begin()) {
      leases.put(titles, 1L, "new");
      assertThatThrownBy(() -> leases.put(titles, 2L, "other"))
          .hasMessageContaining("did not name");
      leases.committed();
    }

    assertThat(titles.getIfPresent(1L)).isEqualTo("new");
  }

  @Test
  void aLostLeaseIsTakenAgainAndItsValueIsNotStored() {
    fleet.leaseMillis = 40;
    try (WriteLeases leases = shoal.write().put(titles, 1L, "new").begin()) {
      await().until(() -> fleet.renewals.get() > 10);
      fleet.leaseMillis = 600_000;

      fleet.writeLeases.clear();

      await()
          .untilAsserted(() -> {
            leases.checkHeld();
            assertThat(fleet.writeLeases).containsOnlyKeys("title:1");
          });
      leases.committed();
    }
    assertThat(fleet.writeLeases).isEmpty();
    assertThat(fleet.values).isEmpty();
  }
}
