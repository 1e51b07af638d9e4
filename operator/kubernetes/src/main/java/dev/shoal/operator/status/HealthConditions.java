package dev.shoal.operator.status;

import static java.util.stream.Collectors.joining;

import dev.shoal.control.FleetStatus;
import dev.shoal.crds.cluster.NodeSpec;
import dev.shoal.operator.rollout.FleetPod;
import dev.shoal.operator.rollout.ObservedFleet;
import dev.shoal.operator.rollout.PodRollout;
import dev.shoal.protocol.routing.ViewQueries;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Computes the conditions Ready, Reconciling, Stalled, Degraded and MajorityLost.
 *
 * <p>Flux and Helm read them by the rules of kstatus: Reconciling means in progress, Stalled means
 * failed, and otherwise Ready decides. The first of those two in the list would win, so they are
 * never true together.
 *
 * <p>A fleet that lacks pods is Reconciling while that is expected: under a new spec, or while an
 * evicted pod is replaced. It is Degraded if a pod has failed or is slow to return, and Stalled if
 * waiting will not help or the progress deadline has passed.
 */
final class HealthConditions {
  /**
   * The reason while Kubernetes takes up a change of the StatefulSet. That is brief and routine, so
   * it gets no Event.
   */
  static final String APPLYING = "Applying";

  private static final String REPLACING_PODS = "ReplacingPods";
  private static final String PODS_UNAVAILABLE = "PodsUnavailable";
  private static final int MAX_LISTED_PODS = 3;

  /** How long an evicted pod, or the analyzer, may take to return before the fleet is Degraded. */
  private static final Duration REPLACEMENT_GRACE = Duration.ofMinutes(2);

  private static final ConditionReason AS_SPECIFIED =
      new ConditionReason("AsSpecified", "The fleet is as the spec says.");
  private static final ConditionReason PAUSED =
      new ConditionReason("Paused", "Changes to the pods wait until spec.paused is false.");

  private final ReconcileObservation seen;
  private final ObservedFleet fleet;
  private final PodRollout rollout;
  private final boolean wasReady;

  HealthConditions(ReconcileObservation seen) {
    this.seen = seen;
    fleet = seen.fleet();
    rollout = seen.rollout();
    wasReady = wasReady(seen);
  }

  List<ConditionState> conditions() {
    boolean paused = rollout.rules().paused();
    Optional<ConditionReason> lostMajority = lostMajority();
    Optional<ConditionReason> change = paused ? Optional.empty() : change();
    Optional<ConditionReason> shortfall = missingPods().or(this::missingAnalyzer);
    Optional<ConditionReason> stall =
        stall().or(() -> overdue(change.isPresent()).filter(_ -> !paused));
    Optional<ConditionReason> degraded =
        lostMajority.or(() ->
            wasReady && change.isEmpty()
                ? shortfall.filter(_ -> paused || stall.isPresent() || !mayBeOrderly())
                : lossDuringChange(stall.isPresent()));
    Optional<ConditionReason> progress =
        paused
            ? Optional.empty()
            : change.or(() ->
                wasReady
                    ? missingPods()
                        .filter(_ -> degraded.isEmpty())
                        .map(it -> new ConditionReason(REPLACING_PODS, it.message()))
                    : shortfall);
    // A fleet serves without its analyzer, so losing that leaves it ready.
    Optional<ConditionReason> unready =
        lostMajority
            .or(() -> stall)
            .or(() -> progress)
            .or(this::missingPods)
            .or(() -> Optional.of(PAUSED).filter(_ -> paused && fleet.wanted() == 0));
    return List.of(
        new ConditionState(
            ConditionState.READY, unready.isEmpty(), unready.orElseGet(this::serving)),
        ConditionState.of(
            ConditionState.RECONCILING,
            progress.filter(_ -> stall.isEmpty()),
            paused ? PAUSED : unready.orElse(AS_SPECIFIED)),
        ConditionState.of(
            ConditionState.STALLED,
            stall,
            new ConditionReason("NotStalled", "Nothing needs attention.")),
        ConditionState.of(
            ConditionState.DEGRADED,
            degraded,
            new ConditionReason("NotDegraded", "No pod that served has failed.")),
        ConditionState.of(
            ConditionState.MAJORITY_LOST,
            lostMajority,
            new ConditionReason("NotLost", "No majority of the members is out of reach.")));
  }

  /** Whether the fleet has once been ready under the current spec and at the current size. */
  private static boolean wasReady(ReconcileObservation seen) {
    return (seen.reported().reasonIfTrue(ConditionState.READY).isPresent()
            || seen.reported()
                .reasonIfTrue(ConditionState.DEGRADED)
                .filter(reason -> !reason.equals(PODS_UNAVAILABLE))
                .isPresent()
            || seen.reported()
                .reasonIfTrue(ConditionState.RECONCILING)
                .filter(REPLACING_PODS::equals)
                .isPresent())
        && seen.size().step().equals(Optional.ofNullable(seen.cluster().getStatus().autoscaling()));
  }

  /** Whether what a ready fleet lacks may still be an ordinary eviction. */
  private boolean mayBeOrderly() {
    return seen.reported().reasonIfTrue(ConditionState.DEGRADED).isEmpty()
        && failed(fleet.staying()).isEmpty()
        && seen.withoutProgress().compareTo(REPLACEMENT_GRACE) < 0;
  }

  /** A change takes pods away on purpose. They count as lost only once that change has stalled. */
  private Optional<ConditionReason> lossDuringChange(boolean stalled) {
    List<FleetPod> lost =
        stalled && !rollout.outdated().isEmpty()
            ? fleet.staying().filter(pod -> !pod.isReady()).toList()
            : failed(rollout.outdated().stream());
    return lost.isEmpty()
        ? Optional.empty()
        : Optional.of(
            new ConditionReason(
                PODS_UNAVAILABLE,
                "%s Out of service: %s.".formatted(servingCount(), listed(lost))));
  }

  /** Returns the pods that were ready and are not, although nobody asked them to stop. */
  private List<FleetPod> failed(Stream<FleetPod> pods) {
    List<FleetPod> draining = rollout.podsToDrain();
    return pods.filter(pod ->
            pod.hasBeenReady() && !pod.isReady() && !pod.isTerminating() && !draining.contains(pod))
        .toList();
  }

  private Optional<ConditionReason> lostMajority() {
    List<FleetPod> silent = fleet.silentMajority();
    if (silent.isEmpty()) {
      return Optional.empty();
    }
    return Optional.of(
        new ConditionReason(
            ConditionState.MAJORITY_LOST,
            "%d of %d members do not answer: %s. The others refuse writes until those return or are known to have stopped. If their machines are off for good, delete those Nodes, or taint them node.kubernetes.io/out-of-service:NoExecute."
                .formatted(
                    silent.size(),
                    ViewQueries.voters(seen.control().orElseThrow().view()).size(),
                    listed(silent))));
  }

  private ConditionReason serving() {
    return fleet.wanted() == 0
        ? new ConditionReason("ScaledToZero", "spec.replicas is 0, so nothing is served.")
        : new ConditionReason("Serving", servingCount());
  }

  /** Only pods of the latest template count, because the others are about to be replaced. */
  private Optional<ConditionReason> stall() {
    List<FleetPod> current = rollout.current();
    boolean wasCrashing =
        seen.reported()
            .reasonIfTrue(ConditionState.STALLED)
            .filter(PodStartFailure.CRASHING::equals)
            .isPresent();
    return seen.refusal()
        .or(() ->
            seen.control()
                .flatMap(FleetStatus::problem)
                .map(problem -> new ConditionReason("ControlBlocked", problem)))
        .or(() ->
            current.stream()
                .flatMap(
                    pod -> PodStartFailure.of(pod, wasCrashing, rollout.rules().now()).stream())
                .findFirst())
        .or(() ->
            CorePinningCondition.unpinned(seen, current)
                .filter(_ -> seen.spec().node().pinning() == NodeSpec.Pinning.REQUIRED));
  }

  private Optional<ConditionReason> overdue(boolean changing) {
    int deadlineSeconds = seen.spec().rollout().progressDeadlineSeconds();
    if (seen.withoutProgress().toSeconds() < deadlineSeconds) {
      return Optional.empty();
    }
    return AwaitedPod.of(seen)
        .or(() ->
            missingAnalyzer()
                .filter(_ -> !wasReady && !changing)
                .map(it -> new ConditionReason(AwaitedPod.DEADLINE_EXCEEDED, it.message())))
        .map(cause ->
            new ConditionReason(
                cause.reason(),
                "There has been no progress for %d s. %s"
                    .formatted(deadlineSeconds, cause.message())));
  }

  private Optional<ConditionReason> change() {
    if (rollout.latest().isEmpty()) {
      return Optional.of(
          new ConditionReason(APPLYING, "Waiting for Kubernetes to take up the StatefulSet."));
    }
    List<FleetPod> leaving = fleet.leaving().toList();
    if (!leaving.isEmpty()) {
      return Optional.of(
          new ConditionReason(
              "ScalingDown", "Draining and removing %s.".formatted(listed(leaving))));
    }
    List<FleetPod> outdated = rollout.outdated();
    if (outdated.isEmpty()) {
      return Optional.empty();
    }
    return Optional.of(
        rollout.rules().awaitsTurn() && fleet.isComplete()
            ? new ConditionReason(
                "AwaitingTurn", "Shoal has been upgraded, and other fleets are restarted first.")
            : new ConditionReason(
                "Restarting", "Still to restart: %s.%s".formatted(listed(outdated), awaited())));
  }

  private Optional<ConditionReason> missingPods() {
    return fleet.isComplete()
        ? Optional.empty()
        : Optional.of(new ConditionReason("WaitingForPods", servingCount() + awaited()));
  }

  private Optional<ConditionReason> missingAnalyzer() {
    return fleet.wanted() == 0 || seen.analyzer().isPresent()
        ? Optional.empty()
        : Optional.of(
            new ConditionReason(
                "WaitingForAnalyzer",
                "The analyzer does not answer, so no plans are made. If this lasts, see: "
                    + seen.describeCommand("pod", seen.names().analyzer())));
  }

  private String awaited() {
    return AwaitedPod.of(seen).map(cause -> " " + cause.message()).orElse("");
  }

  private String servingCount() {
    return "%d of %d pods are serving."
        .formatted(fleet.staying().filter(fleet::isServing).count(), fleet.wanted());
  }

  private static String listed(List<FleetPod> pods) {
    String names = pods.stream().limit(MAX_LISTED_PODS).map(FleetPod::name).collect(joining(", "));
    return pods.size() <= MAX_LISTED_PODS
        ? names
        : "%s and %d more".formatted(names, pods.size() - MAX_LISTED_PODS);
  }
}
