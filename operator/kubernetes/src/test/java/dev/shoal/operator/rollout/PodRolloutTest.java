package dev.shoal.operator.rollout;

import static dev.shoal.operator.ClusterFixtures.LATEST;
import static dev.shoal.operator.ClusterFixtures.OLD;
import static dev.shoal.operator.ClusterFixtures.breakApplication;
import static dev.shoal.operator.ClusterFixtures.control;
import static dev.shoal.operator.ClusterFixtures.crash;
import static dev.shoal.operator.ClusterFixtures.neverReady;
import static dev.shoal.operator.ClusterFixtures.pods;
import static dev.shoal.operator.ClusterFixtures.rollout;
import static dev.shoal.operator.ClusterFixtures.rules;
import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.control.CandidateNode;
import dev.shoal.control.FleetStatus;
import dev.shoal.fleet.v1.NodeStatus;
import dev.shoal.fleet.v1.View;
import dev.shoal.operator.ClusterFixtures;
import io.fabric8.kubernetes.api.model.Node;
import io.fabric8.kubernetes.api.model.NodeBuilder;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PodRolloutTest {
  private static List<String> draining(PodRollout rollout) {
    return rollout.candidates(ClusterFixtures.NO_ZONES).stream()
        .filter(candidate -> !candidate.wanted())
        .map(CandidateNode::name)
        .toList();
  }

  @ParameterizedTest
  @Tag("K1")
  @CsvSource({"AAAA, 4", "AGGG, 4", "ADDG, 4", "ADGD, 3", "ADDD, 1"})
  void theStatefulSetShrinksOnlyPastDrainedPods(String states, int replicas) {
    PodRollout rollout = rollout(1, pods(LATEST, LATEST, LATEST, LATEST), control(states));

    assertThat(draining(rollout)).containsExactly("shop-1", "shop-2", "shop-3");
    assertThat(rollout.fleet().replicasToKeep(4)).isEqualTo(replicas);
  }

  @Test
  @Tag("K2")
  void scalingUpAgainCancelsADrain() {
    PodRollout rollout = rollout(3, pods(LATEST, LATEST), control("AG"));

    assertThat(draining(rollout)).isEmpty();
    assertThat(rollout.fleet().replicasToKeep(2)).isEqualTo(3);
  }

  @Test
  void noPodRestartsWhileAnotherWarmsUpOrTheFleetIsPaused() {
    FleetStatus warm = control("AA");
    View.Builder view = warm.view().toBuilder();
    view.getMembersBuilder(1).setWithheldPercent(25);
    FleetStatus warming =
        new FleetStatus(
            view.build(),
            warm.nodes(),
            true,
            List.of(),
            Optional.empty(),
            Optional.empty(),
            Optional.empty(),
            Map.of());
    PodRollout free = rollout(2, pods(OLD, LATEST), warm);

    assertThat(draining(free)).containsExactly("shop-0");
    assertThat(draining(rollout(2, pods(OLD, LATEST), warming))).isEmpty();
    assertThat(
            draining(
                new PodRollout(
                    free.fleet(),
                    free.latest(),
                    new RolloutRules(true, 1, false, Map.of(), ClusterFixtures.NOW))))
        .isEmpty();
  }

  @Test
  void anOutdatedPodIsNotDrainedBecauseItsNewPeerStalls() {
    FleetStatus healthy = control("AA");
    Map<String, NodeStatus> withoutMajority =
        Map.of("shop-0", NodeStatus.newBuilder().setName("shop-0").build());
    FleetStatus stalled =
        new FleetStatus(
            healthy.view(),
            withoutMajority,
            false,
            List.of(),
            Optional.empty(),
            Optional.empty(),
            Optional.empty(),
            Map.of());

    assertThat(draining(rollout(2, pods(OLD, LATEST), stalled))).isEmpty();
  }

  @Test
  void nothingIsStoppedWhileControlDoesNotKnowTheMembers() {
    FleetStatus blocked =
        new FleetStatus(
            View.getDefaultInstance(),
            Map.of(),
            false,
            List.of(),
            Optional.empty(),
            Optional.of("the store is away"),
            Optional.empty(),
            Map.of());

    for (Optional<FleetStatus> control :
        List.of(Optional.<FleetStatus>empty(), Optional.of(blocked))) {
      PodRollout rollout =
          new PodRollout(
              new ObservedFleet(1, pods(OLD, OLD), control),
              rollout(1, pods(), control("")).latest(),
              rules(1, Map.of(), ClusterFixtures.NOW));

      assertThat(rollout.fleet().replicasToKeep(2)).isEqualTo(2);
      assertThat(rollout.podsToDelete()).isEmpty();
    }
  }

  @ParameterizedTest
  @Tag("K6")
  @CsvSource({"AAA, false", "AAG, false", "AAD, true"})
  void onePodAtATimeIsDrainedAndOnlyThenRestarted(String states, boolean deleted) {
    PodRollout rollout = rollout(3, pods(OLD, OLD, OLD), control(states));

    assertThat(draining(rollout)).containsExactly("shop-2");
    assertThat(!rollout.podsToDelete().isEmpty()).isEqualTo(deleted);
  }

  @Test
  @Tag("K6")
  void theNextRestartWaitsUntilTheLastPodIsBackAndServing() {
    assertThat(draining(rollout(3, pods(OLD, OLD), control("AA")))).isEmpty();
    assertThat(draining(rollout(3, pods(OLD, OLD, LATEST), control("AA")))).isEmpty();
    assertThat(draining(rollout(3, pods(OLD, OLD, LATEST), control("AAA"))))
        .containsExactly("shop-1");
  }

  @Test
  @Tag("K5")
  void aBrokenPodHoldsUpTheRestartsButNotItsOwnFix() {
    List<FleetPod> broken = pods(OLD, OLD, LATEST);
    List<FleetPod> fixed = pods(OLD, OLD, "bad");
    breakApplication(broken.getLast(), "ImagePullBackOff");
    breakApplication(fixed.getLast(), "ImagePullBackOff");

    assertThat(draining(rollout(3, broken, control("AAA")))).isEmpty();
    assertThat(draining(rollout(3, fixed, control("AAA")))).containsExactly("shop-2");
  }

  @Test
  @Tag("K7")
  void aTerminatingPodStaysListedAndTakesNoRequests() {
    List<FleetPod> pods = pods(LATEST);
    pods.getFirst().pod().getMetadata().setDeletionTimestamp("2026-01-01T00:00:00Z");

    assertThat(rollout(1, pods, control("A")).candidates(ClusterFixtures.NO_ZONES))
        .containsExactly(new CandidateNode("shop-0", "192.0.2.0:7400", "", false));
  }

  @Test
  @Tag("K14")
  void anIpv6AddressIsBracketed() {
    List<FleetPod> pods = pods(LATEST);
    pods.getFirst().pod().getStatus().setPodIP("2001:db8::1");

    assertThat(rollout(1, pods, control("A")).candidates(ClusterFixtures.NO_ZONES))
        .containsExactly(
            new CandidateNode("shop-0", "[2001:db8::1]:7400", "[2001:db8::1]:7481", true));
  }

  @Test
  @Tag("O1")
  void goodPodsThatFailAProbeAreNotReplacedByAReleaseThatIsUnready() {
    List<FleetPod> pods = pods(OLD, OLD, LATEST);
    ClusterFixtures.failProbe(pods.get(0));
    ClusterFixtures.failProbe(pods.get(1));
    breakApplication(pods.get(2), "CrashLoopBackOff");

    assertThat(draining(rollout(3, pods, control("AAA")))).isEmpty();
    assertThat(rollout(3, pods, control("ADA")).podsToDelete()).isEmpty();
    assertThat(draining(rollout(3, pods.subList(0, 2), control("AA"))))
        .as("before the new pod exists")
        .isEmpty();
  }

  @Test
  @Tag("O1")
  void aReleaseThatIsReadyBetweenCrashesReplacesNoMorePods() {
    List<FleetPod> pods = pods(OLD, OLD, LATEST);
    crash(pods.get(2), ClusterFixtures.NOW.minusSeconds(20));
    assertThat(draining(rollout(3, pods, control("AAA")))).isEmpty();

    crash(pods.get(2), ClusterFixtures.NOW.minusSeconds(61));
    assertThat(draining(rollout(3, pods, control("AAA")))).containsExactly("shop-1");
  }

  @Test
  @Tag("O1")
  void aFleetWhosePodsHaveAllFailedTriesItsFixOnOnePod() {
    List<FleetPod> pods = pods(OLD, OLD, OLD);
    pods.forEach(ClusterFixtures::failProbe);

    assertThat(draining(rollout(3, pods, control("AAA")))).containsExactly("shop-2");
    assertThat(draining(rollout(3, pods, control("AGA"))))
        .as("a drain goes on")
        .containsExactly("shop-1");
  }

  @Test
  @Tag("O1")
  void aPodOfAReleaseThatNeverServedIsReplacedEvenWhileTheFixIsUnready() {
    List<FleetPod> pods = pods(OLD, "bad", LATEST);
    neverReady(pods.get(1));
    neverReady(pods.get(2));

    assertThat(draining(rollout(3, pods, control("AAA")))).containsExactly("shop-1");
  }

  @Test
  @Tag("O5")
  void afterOnePodHasTriedAReleaseSeveralRestartTogetherButNeverAMajority() {
    RolloutRules four = rules(4, Map.of(), ClusterFixtures.NOW);
    List<FleetPod> tried = pods(OLD, OLD, OLD, OLD, LATEST);

    assertThat(draining(rollout(5, pods(OLD, OLD, OLD, OLD, OLD), control("AAAAA"), four)))
        .containsExactly("shop-4");
    assertThat(draining(rollout(5, tried, control("AAAAA"), four)))
        .containsExactly("shop-2", "shop-3");
    assertThat(rollout(5, tried, control("AAGDA"), four).podsToDelete()).isEmpty();
    assertThat(rollout(5, tried, control("AADDA"), four).podsToDelete()).hasSize(2);
  }

  @Test
  @Tag("O9")
  void aShutdownDrainsEveryPodOnTheMachineAtOnce() {
    MachineDeparture shutdown =
        MachineDeparture.of(
                new NodeBuilder()
                    .withNewStatus()
                    .addNewCondition()
                    .withType("Ready")
                    .withStatus("False")
                    .withMessage("node is shutting down")
                    .endCondition()
                    .endStatus()
                    .build())
            .orElseThrow();
    RolloutRules rules =
        rules(1, Map.of("machine-0", shutdown, "machine-1", shutdown), ClusterFixtures.NOW);

    PodRollout rollout = rollout(3, pods(LATEST, LATEST, LATEST), control("AAA"), rules);

    assertThat(draining(rollout)).containsExactly("shop-0", "shop-1");
    assertThat(rollout.podsToDelete()).isEmpty();
    assertThat(draining(rollout(2, pods(LATEST, LATEST), control("AA"), rules)))
        .as("with no pod to take over")
        .isEmpty();
  }

  @ParameterizedTest
  @Tag("O9")
  @CsvSource({"AAA, shop-0", "GAA, shop-0", "ADA, shop-1"})
  void anAutoscalersTaintDrainsOnePodAtATime(String states, String drained) {
    MachineDeparture tainted =
        MachineDeparture.of(
                new NodeBuilder()
                    .withNewSpec()
                    .addNewTaint()
                    .withKey("ToBeDeletedByClusterAutoscaler")
                    .endTaint()
                    .endSpec()
                    .build())
            .orElseThrow();
    RolloutRules rules =
        rules(1, Map.of("machine-0", tainted, "machine-1", tainted), ClusterFixtures.NOW);

    assertThat(draining(rollout(3, pods(LATEST, LATEST, LATEST), control(states), rules)))
        .containsExactly(drained);
    assertThat(MachineDeparture.of(new Node())).isEmpty();
  }

  @Test
  @Tag("O1")
  void crashedNodesThatHoldTheMajorityDoNotBlockTheirFix() {
    List<FleetPod> pods = pods(OLD, OLD, LATEST);
    ClusterFixtures.failProbe(pods.get(0));
    ClusterFixtures.failProbe(pods.get(1));
    neverReady(pods.get(2));
    FleetStatus control = control("AAA");
    control.nodes().keySet().retainAll(Set.of("shop-2"));
    assertThat(draining(rollout(3, pods, control))).as("while they may only be cut off").isEmpty();

    pods.get(1).pod().getStatus().getInitContainerStatuses().getFirst().getState().setRunning(null);

    assertThat(rollout(3, pods, control).podsToDelete()).containsExactly(pods.get(1));
  }
}
