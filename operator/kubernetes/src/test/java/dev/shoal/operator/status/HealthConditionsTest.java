package dev.shoal.operator.status;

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

import dev.shoal.control.FleetStatus;
import dev.shoal.crds.cluster.CacheCluster;
import dev.shoal.crds.cluster.CacheClusterStatus;
import dev.shoal.fleet.v1.AnalyzerStatus;
import dev.shoal.fleet.v1.NodeStatus;
import dev.shoal.operator.ClusterFixtures;
import dev.shoal.operator.rollout.FleetPod;
import dev.shoal.operator.rollout.FleetSize;
import dev.shoal.operator.rollout.PodRollout;
import io.fabric8.kubernetes.api.model.ContainerStateBuilder;
import io.fabric8.kubernetes.api.model.PodBuilder;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Follows a fleet of three through failures, and reads its status as Flux and Helm do. */
class HealthConditionsTest {
  private final CacheCluster cluster = ClusterFixtures.cluster("{replicas: 3}");
  private ProgressClock clock = new ProgressClock();
  private Instant now = ClusterFixtures.NOW;

  /** Runs one pass of the reconciler some seconds after the last, and lists the true conditions. */
  private List<String> after(int seconds, List<FleetPod> pods, FleetStatus control) {
    now = now.plusSeconds(seconds);
    PodRollout rollout = rollout(3, pods, control, rules(1, Map.of(), now));
    cluster.setStatus(
        StatusBuilder.of(
            new ReconcileObservation(
                cluster,
                rollout,
                FleetSize.fixed(3),
                Optional.empty(),
                clock.observe(cluster, rollout),
                List.of()),
            now));
    return cluster.getStatus().conditions().stream()
        .filter(ConditionState::holds)
        .map(condition -> condition.getType() + ":" + condition.getReason())
        .toList();
  }

  private void becomeReady() {
    assertThat(after(1, pods(LATEST, LATEST, LATEST), control("AAA")))
        .containsExactly("Ready:Serving");
    assertThat(kstatus()).isEqualTo("Current");
  }

  private String message(String type) {
    return cluster.getStatus().condition(type).orElseThrow().getMessage();
  }

  /**
   * The verdict of kstatus, which goes by the generation, the first of two conditions, then Ready.
   */
  private String kstatus() {
    CacheClusterStatus status = cluster.getStatus();
    if (status.observedGeneration() != cluster.getMetadata().getGeneration()) {
      return "InProgress";
    }
    Map<String, String> verdicts = Map.of("Reconciling", "InProgress", "Stalled", "Failed");
    return status.conditions().stream()
        .filter(ConditionState::holds)
        .flatMap(condition -> Stream.ofNullable(verdicts.get(condition.getType())))
        .findFirst()
        .orElse(
            ConditionState.holds(status.condition("Ready").orElseThrow())
                ? "Current"
                : "InProgress");
  }

  private static FleetStatus with(
      FleetStatus control, Map<String, NodeStatus> nodes, Optional<AnalyzerStatus> analyzer) {
    return new FleetStatus(
        control.view(),
        nodes,
        true,
        List.of(),
        analyzer,
        Optional.empty(),
        Optional.empty(),
        Map.of());
  }

  @Test
  @Tag("O1")
  void podsThatAreLostDuringABadReleaseAreDegraded() {
    List<FleetPod> pods = pods(OLD, OLD, LATEST);
    breakApplication(pods.get(2), "CrashLoopBackOff");
    ClusterFixtures.failProbe(pods.get(0));

    assertThat(after(1, pods, control("AAA")))
        .containsExactly("Stalled:ContainerCrashing", "Degraded:PodsUnavailable");
    assertThat(message("Degraded")).contains("1 of 3", "shop-0, shop-2");
    assertThat(kstatus()).isEqualTo("Failed");
  }

  @Test
  @Tag("O2")
  void aPodThatNeverPassesItsProbeStallsTheFleetAtTheDeadline() {
    List<FleetPod> pods = pods(OLD, OLD, LATEST);
    neverReady(pods.get(2));

    after(1, pods, control("AAA"));
    assertThat(after(599, pods, control("AAA"))).containsExactly("Reconciling:Restarting");
    assertThat(message("Reconciling")).contains("Pod shop-2");
    assertThat(kstatus()).isEqualTo("InProgress");

    assertThat(after(1, pods, control("AAA"))).contains("Stalled:ProgressDeadlineExceeded");
    assertThat(message("Stalled"))
        .contains("Pod shop-2", "container application", "readiness probe");
    assertThat(kstatus()).isEqualTo("Failed");

    clock = new ProgressClock();
    assertThat(after(1, pods, control("AAA")))
        .as("under a new leader")
        .contains("Stalled:ProgressDeadlineExceeded");

    cluster.getMetadata().setGeneration(2L);
    assertThat(after(1, pods, control("AAA")))
        .as("under a new spec")
        .containsExactly("Reconciling:Restarting");
  }

  @ParameterizedTest
  @Tag("O2")
  @CsvSource({
    "quota, has not been created",
    "volume, waiting for a volume",
    "machine, machine-2 is dead"
  })
  void theDeadlineNamesThePodAndTheCause(String fault, String cause) {
    List<FleetPod> pods = pods(LATEST, LATEST, LATEST);
    FleetPod last = pods.getLast();
    switch (fault) {
      case "quota" -> pods.removeLast();
      case "volume" -> {
        neverReady(last);
        last.containers()
            .forEach(container ->
                container.setState(
                    new ContainerStateBuilder().withNewWaiting("", "PodInitializing").build()));
      }
      default -> last.pod().getMetadata().setDeletionTimestamp(now.toString());
    }

    after(1, pods, control("AA"));

    assertThat(after(600, pods, control("AA"))).containsExactly("Stalled:ProgressDeadlineExceeded");
    assertThat(message("Stalled")).contains("Pod shop-2", cause);
  }

  @Test
  @Tag("O2")
  void eachPodThatBecomesReadyRenewsTheDeadline() {
    after(1, pods(LATEST), control("A"));
    after(500, pods(LATEST, LATEST), control("AA"));

    assertThat(after(500, pods(LATEST, LATEST), control("AA")))
        .containsExactly("Reconciling:WaitingForPods");
  }

  @Test
  @Tag("O3")
  void anUnschedulablePodIsInProgressWhileAMachineMayBeAdded() {
    List<FleetPod> pods = pods(LATEST, LATEST, LATEST);
    pods.getLast()
        .pod()
        .setStatus(
            new PodBuilder()
                .withNewStatus()
                .addNewCondition()
                .withType("PodScheduled")
                .withStatus("False")
                .withReason("Unschedulable")
                .withMessage("Insufficient cpu")
                .endCondition()
                .endStatus()
                .build()
                .getStatus());

    assertThat(after(1, pods, control("AA"))).containsExactly("Reconciling:WaitingForPods");
    assertThat(message("Reconciling")).contains("Insufficient cpu");
    assertThat(kstatus()).isEqualTo("InProgress");
    assertThat(after(600, pods, control("AA"))).containsExactly("Stalled:Unschedulable");
    assertThat(kstatus()).isEqualTo("Failed");
  }

  @Test
  @Tag("O3")
  void aCrashLoopStaysStalledWhileTheContainerBrieflyRuns() {
    List<FleetPod> waiting = pods(LATEST, LATEST, LATEST);
    breakApplication(waiting.getLast(), "CrashLoopBackOff");
    List<FleetPod> running = pods(LATEST, LATEST, LATEST);
    crash(running.getLast(), now);

    assertThat(after(1, waiting, control("AAA"))).containsExactly("Stalled:ContainerCrashing");
    assertThat(after(20, running, control("AAA"))).containsExactly("Stalled:ContainerCrashing");
    assertThat(kstatus()).isEqualTo("Failed");
    assertThat(after(60, running, control("AAA"))).containsExactly("Ready:Serving");
  }

  @Test
  @Tag("O3")
  void anEvictionIsDegradedOnlyIfThePodIsSlowToReturn() {
    becomeReady();
    List<FleetPod> evicted = pods(LATEST, LATEST, LATEST);
    evicted.getLast().pod().getMetadata().setDeletionTimestamp(now.toString());

    assertThat(after(1, evicted, control("AAG"))).containsExactly("Reconciling:ReplacingPods");
    assertThat(after(30, pods(LATEST, LATEST), control("AA")))
        .containsExactly("Reconciling:ReplacingPods");
    assertThat(kstatus()).isEqualTo("InProgress");
    assertThat(after(90, pods(LATEST, LATEST), control("AA")))
        .containsExactly("Degraded:WaitingForPods");
    becomeReady();
  }

  @Test
  void aPodThatFailsIsDegradedAtOnce() {
    becomeReady();
    List<FleetPod> pods = pods(LATEST, LATEST, LATEST);
    ClusterFixtures.failProbe(pods.getFirst());

    assertThat(after(1, pods, control("AAA"))).containsExactly("Degraded:WaitingForPods");
  }

  @Test
  void aFleetThatLosesItsAnalyzerStaysReady() {
    List<FleetPod> pods = pods(LATEST, LATEST, LATEST);
    FleetStatus alone = with(control("AAA"), control("AAA").nodes(), Optional.empty());

    assertThat(after(1, pods, alone)).containsExactly("Reconciling:WaitingForAnalyzer");
    becomeReady();
    assertThat(after(1, pods, alone)).containsExactly("Ready:Serving");
    assertThat(after(600, pods, alone))
        .containsExactly("Ready:Serving", "Degraded:WaitingForAnalyzer");
  }

  @Test
  @Tag("O6")
  void aLostMajorityHasItsOwnReasonAndRemedy() {
    becomeReady();
    FleetStatus all = control("AAA");
    List<FleetPod> pods = pods(LATEST, LATEST, LATEST);

    assertThat(after(1, pods, with(all, control("AA").nodes(), all.analyzer())))
        .doesNotContain("MajorityLost:MajorityLost");
    assertThat(after(1, pods, with(all, control("A").nodes(), all.analyzer())))
        .containsExactly("Degraded:MajorityLost", "MajorityLost:MajorityLost");
    assertThat(message("Ready")).contains("2 of 3 members", "shop-1, shop-2", "delete those Nodes");
  }
}
