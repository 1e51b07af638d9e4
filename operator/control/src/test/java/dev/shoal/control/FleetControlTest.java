package dev.shoal.control;

import static dev.shoal.fleet.v1.PlanPhase.PLAN_PHASE_APPLIED;
import static dev.shoal.fleet.v1.PlanPhase.PLAN_PHASE_FAILED;
import static dev.shoal.fleet.v1.PlanPhase.PLAN_PHASE_PROPOSED;
import static dev.shoal.fleet.v1.PlanPhase.PLAN_PHASE_ROLLED_BACK;
import static dev.shoal.fleet.v1.PlanPhase.PLAN_PHASE_ROLLING_OUT;
import static dev.shoal.fleet.v1.PlanPhase.PLAN_PHASE_SUPERSEDED;
import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.control.FleetStore.Stored;
import dev.shoal.fleet.v1.AnalyzerStatus;
import dev.shoal.fleet.v1.Consistency;
import dev.shoal.fleet.v1.Figures;
import dev.shoal.fleet.v1.NodeOrders;
import dev.shoal.fleet.v1.NodeStatus;
import dev.shoal.fleet.v1.Pinning;
import dev.shoal.fleet.v1.PlanPhase;
import dev.shoal.fleet.v1.PlanRecord;
import dev.shoal.fleet.v1.PlanningSettings;
import dev.shoal.fleet.v1.Proposal;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Plans and the stored state. Views are tested with real nodes, in the cache node's simulation. */
class FleetControlTest {
  private static final CandidateNode A = new CandidateNode("a", "a:7400", "", true);
  private static final CandidateNode B = new CandidateNode("b", "b:7400", "", true);

  private final UnreliableStore store = new UnreliableStore();
  private final Set<CandidateNode> unableToFetch = new HashSet<>();
  private FleetControl control = new FleetControl(store, desired("Auto", true, Set.of()));
  private Pinning pinningOfB = Pinning.getDefaultInstance();
  private boolean warmingUpB;
  private long now;

  @Test
  void aPlanIsInForceOnlyOnceEveryNodeHoldsIt() {
    unableToFetch.add(B);
    propose(1);
    assertThat(phases()).containsExactly(PLAN_PHASE_ROLLING_OUT);
    assertThat(control.ordersFor(A).getActivePlan()).isZero();

    unableToFetch.clear();
    run(3);

    assertThat(control.ordersFor(A).getActivePlan()).isOne();
  }

  @Test
  void aPlanGoesAheadWithoutAStragglerAndFailsIfNobodyCanFetchIt() {
    unableToFetch.add(B);
    propose(1);
    run(31);
    unableToFetch.add(A);
    propose(2);
    run(31);

    assertThat(phases()).containsExactly(PLAN_PHASE_APPLIED, PLAN_PHASE_FAILED);
  }

  @Test
  @Tag("K20")
  void aRollOutSurvivesARestartOfControlAndTheLossOfTheAnalyzer() {
    unableToFetch.add(B);
    propose(1);

    control = new FleetControl(store, desired("Auto", true, Set.of()));
    unableToFetch.clear();
    run(5);

    assertThat(phases()).containsExactly(PLAN_PHASE_APPLIED);
  }

  @Test
  void aPlanThatAnotherTakesBackEndsAsRolledBack() {
    propose(1);

    propose(Proposal.newBuilder().setNumber(2).setRollsBack(1).build());

    assertThat(phases()).containsExactly(PLAN_PHASE_ROLLED_BACK, PLAN_PHASE_APPLIED);
  }

  @Test
  void manualApprovalRollsOutOnlyThePlanThatWasApproved() {
    control.want(desired("Auto", false, Set.of()));
    propose(1);
    propose(2);
    control.want(desired("Auto", false, Set.of(1)));
    run(3);
    assertThat(phases()).containsExactly(PLAN_PHASE_SUPERSEDED, PLAN_PHASE_PROPOSED);

    control.want(desired("Auto", false, Set.of(2)));
    run(3);

    assertThat(phases()).containsExactly(PLAN_PHASE_SUPERSEDED, PLAN_PHASE_APPLIED);
  }

  @Test
  void theStrategyNoneWithdrawsThePlan() {
    propose(1);

    control.want(desired("None", true, Set.of()));
    run(1);

    assertThat(control.ordersFor(A).getActivePlan()).isZero();
  }

  @Test
  void theHistoryIsBoundedAndKeepsWhatWasMeasured() {
    for (int number = 1; number <= 30; number++) {
      propose(number);
    }
    Figures measured = Figures.newBuilder().setLocal(0.9).build();
    control.analyzerAnswered(
        Optional.of(AnalyzerStatus.newBuilder().setMeasured(measured).setMeasuredPlan(30).build()));
    run(1);

    assertThat(control.status().plans()).hasSize(10);
    assertThat(control.status().appliedPlan().orElseThrow().getMeasured()).isEqualTo(measured);
  }

  @Test
  void aNodeIsAdmittedOnlyOnceItHasWarmedUp() {
    warmingUpB = true;
    run(60);
    assertThat(control.status().view().getMembersList())
        .extracting(it -> it.getName())
        .containsExactly("a");
    warmingUpB = false;
    run(3);
    assertThat(control.status().view().getMembersCount()).isEqualTo(2);
  }

  @Test
  void nothingReachesANodeThatCouldNotBeStored() {
    store.away = true;
    run(5);

    assertThat(control.ordersFor(A).hasView()).isFalse();
    assertThat(control.status().problem()).contains("the store is away");

    store.away = false;
    run(3);
    assertThat(control.status().problem()).isEmpty();
    assertThat(control.status().view().getMembersCount()).isEqualTo(2);
  }

  @Test
  void aStoredStateThatCannotBeReadIsNamedAndLeftAlone() {
    var written = store.replace(Optional.empty(), "{\"format\":2}");
    run(3);

    assertThat(control.status().problem().orElseThrow()).contains("format 2");
    assertThat(store.load()).isEqualTo(written);
  }

  @Test
  void theFirstStoredFormatIsRead() {
    store.replace(
        Optional.empty(),
        """
        {"format":1,"view":{"number":9,"members":[{"id":4,"name":"a","incarnation":"97",
        "grpcAddress":"a:7400"}],"slots":[{"last":4095,"home":4,"since":2}]},"lastMemberId":4,
        "plans":[{"proposal":{"number":3,"reason":"FirstPlan"},"phase":"PLAN_PHASE_APPLIED"}]}\
        """);
    run(3);

    assertThat(control.status().view().getNumber()).isEqualTo(10);
    assertThat(control.status().view().getMembersList())
        .extracting(it -> it.getId())
        .containsExactly(4, 5);
    assertThat(control.ordersFor(A).getActivePlan()).isEqualTo(3);
  }

  @Test
  void aNodeThatMustBePinnedAndIsNotIsKeptOut() {
    pinningOfB = Pinning.newBuilder().setRequired(true).build();
    run(3);

    assertThat(control.status().view().getMembersList())
        .extracting(it -> it.getName())
        .containsExactly("a");
  }

  private void propose(int number) {
    propose(Proposal.newBuilder().setNumber(number).build());
  }

  private void propose(Proposal proposal) {
    control.analyzerAnswered(
        Optional.of(AnalyzerStatus.newBuilder().setProposal(proposal).build()));
    run(5);
  }

  private void run(int seconds) {
    for (int i = 0; i < seconds; i++) {
      now += TimeUnit.SECONDS.toNanos(1);
      for (CandidateNode node : List.of(A, B)) {
        NodeOrders orders = control.ordersFor(node);
        NodeStatus status =
            NodeStatus.newBuilder()
                .setName(node.name())
                .setIncarnation(node.name().charAt(0))
                .setViewNumber(orders.getViewNumber())
                .setStagedPlan(unableToFetch.contains(node) ? 0 : orders.getStagedPlan())
                .setWarmingUp(warmingUpB && node.equals(B))
                .setPinning(node.equals(B) ? pinningOfB : Pinning.getDefaultInstance())
                .build();
        control.answered(node, status, now, now);
      }
      control.step(now);
    }
  }

  private List<PlanPhase> phases() {
    return control.status().plans().stream().map(PlanRecord::getPhase).toList();
  }

  private static DesiredFleet desired(String strategy, boolean automatic, Set<Integer> approved) {
    PlanningSettings planning = PlanningSettings.newBuilder().setStrategy(strategy).build();
    return new DesiredFleet(
        List.of(A, B),
        Consistency.CONSISTENCY_STRONG,
        "analyzer:7410",
        planning,
        automatic,
        approved);
  }

  private static final class UnreliableStore implements FleetStore {
    private final FleetStore memory = new MemoryFleetStore();
    boolean away;

    @Override
    public Optional<Stored> load() {
      return memory.load();
    }

    @Override
    public Optional<Stored> replace(Optional<Stored> expected, String text) {
      if (away) {
        throw new IllegalStateException("the store is away");
      }
      return memory.replace(expected, text);
    }
  }
}
