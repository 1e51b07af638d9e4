package dev.shoal.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.fail;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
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
  void leasesAreRenewedUntilOneIsLost() {
    fleet.leaseMillis = 40;
    try (WriteLeases leases = shoal.write().invalidate(titles, 1L).begin()) {
      await().until(() -> fleet.renewals.get() > 10);
      await().ignoreExceptions().untilAsserted(leases::checkHeld);

      fleet.writeLeases.clear();

      await()
          .untilAsserted(
              () -> assertThatThrownBy(leases::checkHeld).hasMessageContaining("lapsed"));
    }
  }
}
