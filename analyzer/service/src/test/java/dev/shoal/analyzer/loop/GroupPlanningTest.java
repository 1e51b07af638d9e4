package dev.shoal.analyzer.loop;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.fleet.v1.Proposal;
import dev.shoal.protocol.hashing.WireHashes;
import dev.shoal.protocol.routing.PlanTable;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** The loop on a workload of which a window of samples sees only a part. */
class GroupPlanningTest {
  private static final int COMMUNITIES = 600;

  private final FakeReportingFleet fleet = new FakeReportingFleet(3);

  GroupPlanningTest() {
    fleet.requestTypes = 10 * COMMUNITIES;
    fleet.capacity = 6000;
  }

  @Test
  void plansOverGroupsBringReadsHomeAndThenStop() {
    run(150);
    assertThat(fleet.localHitRatio()).isGreaterThan(0.95);
    assertThat(fleet.activePlan().groups().size()).isGreaterThan(5500);
    assertThat(fleet.activePlan().placements()).isEmpty();
    assertThat(fleet.proposals.getLast().getCoverage()).isBetween(0.9, 1.0);
    assertThat(fleet.status.getRecent().getLoad()).isLessThan(1.15);
    run(50);
    fleet.proposals.clear();

    run(100);

    assertThat(fleet.proposals).isEmpty();
  }

  @Test
  void aNewAnalyzerGoesOnFromTheGroupsOfThePlanInForce() {
    run(150);
    PlanTable before = fleet.activePlan();

    fleet.restartAnalyzer();
    fleet.resize(5);
    run(30);

    assertThat(fleet.activePlan().members()).hasSize(5);
    assertThat(shareMoved(before, fleet.activePlan())).isBetween(0.1, 0.3);
  }

  @Test
  void aNinthNodeTakesItsShareAndLittleElseMoves() {
    fleet.capacity = 3000;
    fleet.resize(8);
    run(150);
    PlanTable before = fleet.activePlan();
    fleet.proposals.clear();

    fleet.resize(9);
    run(60);

    assertThat(fleet.proposals.getFirst().getReason()).isEqualTo("MembersChanged");
    assertThat(shareMoved(before, fleet.activePlan())).isBetween(0.06, 1.0 / 6);
    assertThat(fleet.localHitRatio()).isGreaterThan(0.95);
  }

  @Test
  void noPlanMovesMoreThanTheCapAndLaterOnesMoveTheRest() {
    fleet.orders.getSettingsBuilder().setMaxBytesToMove(300_000);

    run(200);

    assertThat(fleet.proposals)
        .hasSizeGreaterThan(3)
        .allMatch(plan -> plan.getBytesToMove() <= 300_000);
    assertThat(fleet.localHitRatio()).isGreaterThan(0.9);
  }

  @Test
  void aPlanOverGroupsThatMeasuresWorseIsRolledBack() {
    fleet.routesDoHarm = true;

    while (fleet.proposals.size() < 2 && fleet.seconds() < 300) {
      run(1);
    }

    assertThat(fleet.proposals)
        .extracting(Proposal::getReason)
        .containsExactly("FirstPlan", "RolledBack");
  }

  @Test
  void aPlanThatAwaitsApprovalIsReplacedOnlyByAClearlyBetterOne() {
    fleet.approving = false;

    run(200);

    assertThat(fleet.proposals).hasSizeBetween(1, 5);
    assertThat(fleet.activePlan().number()).isZero();
  }

  @Test
  void noPlanIsMadeWhereRequestTypesSayNothingOfWhatIsRead() {
    fleet.run((_, random) -> random.nextInt(COMMUNITIES), 150);

    assertThat(fleet.proposals).isEmpty();
  }

  @Test
  void nodesOfTheFirstReleaseAreSentNoGroupTable() {
    fleet.maxGroupEntries = 0;

    run(30);

    assertThat(fleet.activePlan().groups().size()).isZero();
    assertThat(fleet.activePlan().routes()).isNotEmpty();
  }

  private void run(int seconds) {
    fleet.run((type, _) -> type % COMMUNITIES, seconds);
  }

  private double shareMoved(PlanTable before, PlanTable after) {
    return LongStream.rangeClosed(1, fleet.requestTypes)
        .map(WireHashes::mix)
        .filter(type -> before.route(type) != null)
        .mapToDouble(type ->
            before.route(type).members().getInt(0) == after.route(type).members().getInt(0) ? 0 : 1)
        .average()
        .orElseThrow();
  }
}
