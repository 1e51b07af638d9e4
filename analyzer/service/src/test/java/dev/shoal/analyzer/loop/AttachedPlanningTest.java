package dev.shoal.analyzer.loop;

import static dev.shoal.analyzer.loop.FakeReportingFleet.BY_QUOTIENT;
import static dev.shoal.analyzer.loop.FakeReportingFleet.BY_REMAINDER;
import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.fleet.v1.AttachedPool;
import dev.shoal.fleet.v1.NodeReport;
import dev.shoal.fleet.v1.Usage;
import dev.shoal.fleet.v1.View;
import dev.shoal.protocol.routing.AttachedNodes;
import org.junit.jupiter.api.Test;

class AttachedPlanningTest {
  private final FakeReportingFleet fleet = new FakeReportingFleet(10);

  @Test
  void theFirstPodsGetAPlanOverTheirSeatsWithinSeconds() {
    for (int pods = 1; pods <= 4; pods++) {
      fleet.attach("old", pods, true);
      fleet.run(BY_REMAINDER, 5);
    }
    fleet.run(BY_REMAINDER, 10);

    assertThat(fleet.activePlan().members())
        .containsExactly("seat 0", "seat 1", "seat 2", "seat 3");
    assertThat(fleet.localHitRatio()).isGreaterThan(0.95);
    assertThat(fleet.status.getMeasuredPlan()).isEqualTo(fleet.activePlan().number());
    assertThat(fleet.status.getRecent().getLoad()).as("idle members do not count").isLessThan(1.3);
  }

  @Test
  void aRollOutWithSurgeCausesNoDriftAndNoPlanEvenIfTheAnalyzerRestarts() {
    planForFourPods();

    for (int replaced = 1; replaced <= 4; replaced++) {
      fleet.attach("new", replaced, true);
      fleet.run(BY_REMAINDER, 6);
      fleet.attach("old", 4 - replaced, true);
      fleet.run(BY_REMAINDER, 6);
      if (replaced == 2) {
        assertThat(fleet.localHitRatio()).isLessThan(0.8);
        assertThat(fleet.status.getVerdict()).contains("coming and going");
        fleet.restartAnalyzer();
      }
    }
    fleet.run(BY_REMAINDER, 70);

    assertThat(fleet.proposals).isEmpty();
    assertThat(fleet.driftsSeen).isEmpty();
    assertThat(fleet.localHitRatio()).isGreaterThan(0.97);
  }

  @Test
  void aNewNumberOfPodsGetsAPlanOnceItHasStoodForAMinute() {
    planForFourPods();
    fleet.idle(60);

    fleet.attach("old", 6, true);
    fleet.run(BY_REMAINDER, 55);
    assertThat(fleet.proposals).isEmpty();

    fleet.run(BY_REMAINDER, 15);
    assertThat(fleet.driftsSeen).containsExactly("MembersChanged");
    assertThat(fleet.activePlan().members()).hasSize(6);
  }

  @Test
  void aCanaryIsNotDriftAndDoesNotHideIt() {
    planForFourPods();

    fleet.attach("canary", 1, true);
    fleet.run(BY_REMAINDER, 15);
    assertThat(fleet.driftsSeen).isEmpty();

    fleet.run(BY_QUOTIENT, 15);
    assertThat(fleet.driftsSeen).containsExactly("HitRatioFell");
    assertThat(fleet.proposals).isNotEmpty();
  }

  @Test
  void podsThatTakeNoHttpCountInTheFiguresButGetNoPlan() {
    fleet.attach("worker", 4, false);

    fleet.run(BY_REMAINDER, 10);

    assertThat(fleet.localHitRatio()).isBetween(0.2, 0.6);
    assertThat(fleet.proposals).isEmpty();
  }

  @Test
  void twoThousandPodsSampleNoMoreThanAFleetOfMembers() {
    for (int pool = 0; pool < 40; pool++) {
      fleet.attach("web" + pool, 50, true);
    }

    fleet.idle(1);

    assertThat(fleet.samplingBudgets()).hasSize(250).allMatch(budget -> budget == (1 << 18) / 250);
  }

  @Test
  void capacityAndFullnessAreThoseOfOnePool() {
    MemberInventory inventory = new MemberInventory();
    View.Builder view =
        View.newBuilder().addPools(pool("canary", 1, 0)).addPools(pool("web", 3, 1));
    view.addMembersBuilder().setName("home");
    inventory.update(view.build(), 0);

    inventory.record(holding("canary-0", 5, 10));
    inventory.record(holding("web-0", 40, 100));
    inventory.record(holding("web-1", 60, 100));

    assertThat(inventory.capacity().nodes()).isEqualTo(3);
    assertThat(inventory.capacity().capacityItems()).isEqualTo(100);
    assertThat(inventory.total(Usage::getItems)).isEqualTo(150);
    assertThat(inventory.nameInPlans("web-2")).contains("seat 2");
    assertThat(inventory.nameInPlans("home")).isEmpty();
  }

  private void planForFourPods() {
    fleet.attach("old", 4, true);
    fleet.run(BY_REMAINDER, 20);
    assertThat(fleet.localHitRatio()).isGreaterThan(0.97);
    fleet.proposals.clear();
  }

  private static AttachedPool.Builder pool(String revision, int pods, int firstId) {
    AttachedPool.Builder pool = AttachedPool.newBuilder().setRevision(revision);
    for (int seat = 0; seat < pods; seat++) {
      pool.addNodesBuilder()
          .setId(AttachedNodes.FIRST_ID + firstId + seat)
          .setName(revision + "-" + seat)
          .setSeat(seat)
          .setHttpAddress("app:80");
    }
    return pool;
  }

  private static NodeReport holding(String pod, int items, int capacity) {
    return NodeReport.newBuilder()
        .setName(pod)
        .setUsage(Usage.newBuilder().setItems(items).setCapacityItems(capacity))
        .build();
  }
}
