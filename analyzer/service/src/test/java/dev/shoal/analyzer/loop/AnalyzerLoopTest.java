package dev.shoal.analyzer.loop;

import static dev.shoal.analyzer.loop.FakeReportingFleet.AT_RANDOM;
import static dev.shoal.analyzer.loop.FakeReportingFleet.BY_QUOTIENT;
import static dev.shoal.analyzer.loop.FakeReportingFleet.BY_REMAINDER;
import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.fleet.v1.Proposal;
import dev.shoal.fleet.v1.Timing;
import dev.shoal.fleet.v1.Timings;
import dev.shoal.protocol.routing.PlanTable;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class AnalyzerLoopTest {
  private static Timing timing(long meanNanos) {
    return Timing.newBuilder().setCount(1000).setNanos(1000 * meanNanos).build();
  }

  private static FakeReportingFleet planned(int windowSeconds) {
    FakeReportingFleet fleet = new FakeReportingFleet(windowSeconds);
    fleet.run(BY_REMAINDER, 30);
    assertThat(fleet.localHitRatio()).isGreaterThan(0.97);
    fleet.proposals.clear();
    return fleet;
  }

  @Test
  void theFirstPlanComesLongBeforeTheWindowEnds() {
    FakeReportingFleet fleet = new FakeReportingFleet(60);

    fleet.run(BY_REMAINDER, 10);

    Proposal first = fleet.proposals.getFirst();
    assertThat(first.getReason()).isEqualTo("FirstPlan");
    assertThat(first.getBefore().getLocal()).isLessThan(0.6);
    assertThat(first.getPredicted().getLocal()).isGreaterThan(0.9);
    assertThat(fleet.status.getMeasuredPlan()).isEqualTo(first.getNumber());
    assertThat(fleet.status.getMeasured().getLocal()).isGreaterThan(0.9);
  }

  @Test
  void timeWithoutTrafficDoesNotUseUpTheWindow() {
    FakeReportingFleet fleet = new FakeReportingFleet(10);
    fleet.idle(300);
    assertThat(fleet.status.hasRecent()).isFalse();

    fleet.run(BY_REMAINDER, 6);

    assertThat(fleet.proposals).hasSize(1);
  }

  @Test
  void steadyTrafficCausesNoPlanAndNoDriftAndSamplingStops() {
    FakeReportingFleet fleet = planned(10);

    fleet.run(BY_REMAINDER, 120);

    assertThat(fleet.proposals).isEmpty();
    assertThat(fleet.driftsSeen).isEmpty();
    assertThat(fleet.isSampling()).isFalse();
  }

  @Test
  void aFallInLocalHitsIsReportedAndMended() {
    FakeReportingFleet fleet = planned(60);

    fleet.run(BY_QUOTIENT, 15);

    assertThat(fleet.driftsSeen).containsExactly("HitRatioFell");
    assertThat(fleet.proposals.getFirst().getReason()).isEqualTo("HitRatioFell");
    assertThat(fleet.status.hasDrift()).isFalse();
    assertThat(fleet.localHitRatio()).isGreaterThan(0.97);
  }

  @Test
  void aPlanMadeMidDriftIsImprovedThoughNothingFalls() {
    FakeReportingFleet fleet = new FakeReportingFleet(60);
    fleet.orders.getSettingsBuilder().setDriftThresholdPercent(100);
    fleet.run(BY_REMAINDER, 3);

    fleet.run(BY_QUOTIENT, 60);

    assertThat(fleet.driftsSeen).isEmpty();
    assertThat(fleet.proposals).extracting(Proposal::getReason).contains("MoreEvidence");
    assertThat(fleet.localHitRatio()).isGreaterThan(0.97);
  }

  @Test
  @Tag("O17")
  void whereRequestTypesSayNothingOfWhatIsReadNoPlanIsMadeAndTheStatusSaysWhy() {
    FakeReportingFleet fleet = new FakeReportingFleet(10);
    fleet.idle(5);
    assertThat(fleet.status.getVerdict()).contains("waits for", "300 sampled calls");

    fleet.run(AT_RANDOM, 40);

    assertThat(fleet.localHitRatio()).isLessThan(0.6);
    assertThat(fleet.proposals).isEmpty();
    assertThat(fleet.status.getVerdict())
        .matches("At the last review [0-9]+% of reads were local, .* and one must save [0-9.]+");
  }

  @Test
  void driftEndsWhenNoPlanIsFoundToPay() {
    FakeReportingFleet fleet = planned(10);

    fleet.run(AT_RANDOM, 25);

    assertThat(fleet.driftsSeen).containsExactly("HitRatioFell");
    assertThat(fleet.status.hasDrift()).isFalse();
    assertThat(fleet.proposals).isEmpty();
  }

  @Test
  void aNewMemberIsDriftAndGetsItsShare() {
    FakeReportingFleet fleet = planned(10);

    fleet.resize(6);
    fleet.run(BY_REMAINDER, 20);

    assertThat(fleet.driftsSeen).containsExactly("MembersChanged");
    assertThat(fleet.proposals.getFirst().getReason()).isEqualTo("MembersChanged");
    assertThat(fleet.activePlan().members()).hasSize(6);
    assertThat(fleet.status.getRecent().getLoad()).isLessThan(1.25);
    assertThat(fleet.status.hasDrift()).isFalse();
  }

  @Test
  void requestTypesThatHaveNotBeenSeenLatelyKeepTheirRoutes() {
    FakeReportingFleet fleet = planned(10);
    fleet.restartAnalyzer();
    fleet.requestTypes = 120;

    fleet.resize(5);
    fleet.run(BY_REMAINDER, 10);

    assertThat(fleet.activePlan().members()).hasSize(5);
    assertThat(fleet.activePlan().routes()).hasSize(240);
  }

  @Test
  void aMemberThatIsSoonBackCausesNoPlan() {
    FakeReportingFleet fleet = planned(10);

    fleet.resize(3);
    fleet.run(BY_REMAINDER, 2);
    fleet.resize(4);
    fleet.run(BY_REMAINDER, 20);

    assertThat(fleet.proposals).isEmpty();
    assertThat(fleet.status.hasDrift()).isFalse();
  }

  @Test
  void anotherStrategyReplacesThePlan() {
    FakeReportingFleet fleet = planned(10);

    fleet.orders.getSettingsBuilder().setStrategy("BreadthFirst");
    fleet.run(BY_REMAINDER, 6);

    assertThat(fleet.proposals.getFirst().getReason()).isEqualTo("SettingsChanged");
    assertThat(fleet.proposals.getFirst().getStrategy()).isEqualTo("BreadthFirst");
  }

  @Test
  void aPlanThatMeasuresWorseIsRolledBackAndNotSoonTriedAgain() {
    FakeReportingFleet fleet = new FakeReportingFleet(10);
    fleet.routesDoHarm = true;

    fleet.run(BY_REMAINDER, 30);

    assertThat(fleet.proposals)
        .extracting(Proposal::getReason)
        .containsExactly("FirstPlan", "RolledBack");
    assertThat(fleet.proposals.getLast().getRollsBack()).isOne();
    assertThat(fleet.activePlan().routes()).isEmpty();
  }

  @Test
  void plansAreTriedAgainLongAfterARollBack() {
    FakeReportingFleet fleet = new FakeReportingFleet(10);
    fleet.routesDoHarm = true;
    fleet.run(BY_REMAINDER, 30);
    fleet.routesDoHarm = false;

    fleet.run(BY_REMAINDER, 90);

    assertThat(fleet.localHitRatio()).isGreaterThan(0.97);
  }

  @Test
  void whenOnlyTheWriteMixMovesSpareCopiesGoAndRoutesStay() {
    FakeReportingFleet fleet = new FakeReportingFleet(10);
    fleet.resize(5);
    fleet.run(BY_REMAINDER, 30);
    while (fleet.isSampling() && fleet.seconds() < 90) {
      fleet.run(BY_REMAINDER, 1);
    }
    PlanTable before = fleet.activePlan();
    fleet.proposals.clear();
    fleet.writesPerRead = 3;

    while (fleet.activePlan().number() == before.number() && fleet.seconds() < 120) {
      fleet.run(BY_REMAINDER, 1);
    }

    assertThat(fleet.proposals).extracting(Proposal::getReason).containsExactly("WriteMixMoved");
    assertThat(before.placements().values()).anyMatch(holders -> holders.members().size() > 1);
    assertThat(fleet.activePlan().placements().values())
        .allMatch(holders -> holders.members().size() == 1);
    before
        .routes()
        .forEach((type, route) ->
            assertThat(fleet.activePlan().route(type).members().getInt(0))
                .isEqualTo(route.members().getInt(0)));
  }

  @Test
  void aPlanIsMadeForTheMeasuredPricesAndTheSettings() {
    FakeReportingFleet fleet = new FakeReportingFleet(10);
    fleet.orders.getSettingsBuilder().setPlacement("Planned");
    fleet.timings =
        Timings.newBuilder()
            .setRemoteReads(timing(100))
            .setMisses(timing(2000))
            .setPlainWrites(timing(100))
            .setSharedWrites(timing(700))
            .setExtraCopies(2000)
            .build();

    fleet.run(BY_REMAINDER, 6);

    assertThat(fleet.proposals.getFirst().getExtraCopyPrice()).isEqualTo(3);
    assertThat(fleet.activePlan().missPrice()).isEqualTo(20);
    assertThat(fleet.activePlan().isStrict()).isTrue();
  }

  @Test
  void theStrategyNoneMeasuresButNeitherSamplesNorPlans() {
    FakeReportingFleet fleet = new FakeReportingFleet(10);
    fleet.orders.getSettingsBuilder().setStrategy("None");

    fleet.run(BY_REMAINDER, 20);

    assertThat(fleet.status.hasRecent()).isTrue();
    assertThat(fleet.isSampling()).isFalse();
    assertThat(fleet.proposals).isEmpty();
  }

  @Test
  void aPlanThatAwaitsApprovalIsNotProposedAgain() {
    FakeReportingFleet fleet = new FakeReportingFleet(10);
    fleet.approving = false;

    fleet.run(BY_REMAINDER, 60);

    assertThat(fleet.proposals).hasSize(1);
  }

  @Test
  void aReviewForFormerMembersIsWaitedForAndItsPlanIsDropped() {
    FakeReportingFleet fleet = new FakeReportingFleet(10);
    fleet.reviewsReturn = false;
    fleet.run(BY_REMAINDER, 6);

    fleet.resize(6);
    fleet.run(BY_REMAINDER, 10);
    assertThat(fleet.runningReviews).hasSize(1);
    fleet.reviewsReturn = true;
    fleet.run(BY_REMAINDER, 2);

    assertThat(fleet.proposals).hasSize(1);
    assertThat(fleet.activePlan().members()).hasSize(6);
  }

  @Test
  void aReviewThatOutlastsPlanningKeepsItsSamplesAndProposesNothing() {
    FakeReportingFleet fleet = new FakeReportingFleet(10);
    fleet.reviewsReturn = false;
    fleet.run(BY_REMAINDER, 6);

    fleet.orders.getSettingsBuilder().setStrategy("None");
    fleet.run(BY_REMAINDER, 2);
    assertThat(fleet.isSampling()).isFalse();
    assertThat(fleet.keptIntervals()).hasSize(2);
    fleet.reviewsReturn = true;
    fleet.run(BY_REMAINDER, 2);

    assertThat(fleet.keptIntervals()).isEmpty();
    assertThat(fleet.proposals).isEmpty();
  }

  @Test
  @Tag("K20")
  void aRestartedAnalyzerKeepsThePlanInForce() {
    FakeReportingFleet fleet = planned(10);

    fleet.restartAnalyzer();
    fleet.run(BY_REMAINDER, 30);

    assertThat(fleet.proposals).isEmpty();
    assertThat(fleet.driftsSeen).isEmpty();
  }
}
