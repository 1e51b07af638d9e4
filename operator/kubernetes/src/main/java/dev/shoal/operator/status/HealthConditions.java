package dev.shoal.operator.status;

import static java.util.stream.Collectors.joining;

import dev.shoal.control.FleetStatus;
import dev.shoal.crds.cluster.NodeSpec;
import dev.shoal.operator.rollout.FleetPod;
import dev.shoal.operator.rollout.ObservedFleet;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Computes the conditions Ready, Reconciling, Stalled and Degraded. A fleet that lacks pods or its
 * analyzer is Reconciling until it has once been ready under the current spec, and Degraded from
 * then on.
 */
final class HealthConditions {
  /**
   * The reason while Kubernetes takes up a change of the StatefulSet. That is brief and routine, so
   * it gets no Event.
   */
  static final String APPLYING = "Applying";

  private static final ConditionReason AS_SPECIFIED =
      new ConditionReason("AsSpecified", "The fleet is as the spec says.");

  private static final ConditionReason PAUSED =
      new ConditionReason("Paused", "Changes to the pods wait until spec.paused is false.");

  private final ReconcileObservation seen;
  private final ObservedFleet fleet;

  HealthConditions(ReconcileObservation seen) {
    this.seen = seen;
    this.fleet = seen.fleet();
  }

  List<ConditionState> conditions() {
    boolean wasReady = wasReady();
    boolean paused = seen.rollout().paused();
    Optional<ConditionReason> stall = stall();
    Optional<ConditionReason> shortfall = missingPods().or(this::missingAnalyzer);
    Optional<ConditionReason> progress =
        paused ? Optional.empty() : change().or(() -> shortfall.filter(_ -> !wasReady));
    // A fleet serves without its analyzer, so losing that leaves it ready.
    Optional<ConditionReason> unready =
        stall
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
            shortfall.filter(_ -> wasReady && progress.isEmpty()),
            new ConditionReason("NotDegraded", "Nothing has been lost.")));
  }

  private boolean wasReady() {
    return Stream.of(ConditionState.READY, ConditionState.DEGRADED)
        .flatMap(type -> seen.earlier(type).stream())
        .anyMatch(condition ->
            ConditionState.holds(condition)
                && seen.size()
                    .step()
                    .equals(Optional.ofNullable(seen.cluster().getStatus().autoscaling()))
                && seen.cluster()
                    .getMetadata()
                    .getGeneration()
                    .equals(condition.getObservedGeneration()));
  }

  private ConditionReason serving() {
    return fleet.wanted() == 0
        ? new ConditionReason("ScaledToZero", "spec.replicas is 0, so nothing is served.")
        : new ConditionReason("Serving", "%d of %<d pods are serving.".formatted(fleet.wanted()));
  }

  /** Only pods of the latest template count, because the others are about to be replaced. */
  private Optional<ConditionReason> stall() {
    List<FleetPod> current = seen.rollout().current();
    return seen.refusal()
        .or(() ->
            seen.control()
                .flatMap(FleetStatus::problem)
                .map(problem -> new ConditionReason("ControlBlocked", problem)))
        .or(() -> current.stream().flatMap(pod -> PodStartFailure.of(pod).stream()).findFirst())
        .or(() ->
            CorePinningCondition.unpinned(seen, current)
                .filter(_ -> seen.spec().node().pinning() == NodeSpec.Pinning.REQUIRED));
  }

  private Optional<ConditionReason> change() {
    if (seen.rollout().revision().isEmpty()) {
      return Optional.of(
          new ConditionReason(APPLYING, "Waiting for Kubernetes to take up the StatefulSet."));
    }
    List<FleetPod> leaving = fleet.leaving().toList();
    if (!leaving.isEmpty()) {
      return Optional.of(
          new ConditionReason(
              "ScalingDown", "Draining and removing %s.".formatted(listed(leaving))));
    }
    List<FleetPod> outdated = seen.rollout().outdated();
    return outdated.isEmpty()
        ? Optional.empty()
        : Optional.of(
            new ConditionReason(
                "Restarting",
                "Draining and restarting, one at a time, %s.".formatted(listed(outdated))));
  }

  private Optional<ConditionReason> missingPods() {
    if (fleet.isComplete()) {
      return Optional.empty();
    }
    List<FleetPod> idle = fleet.staying().filter(pod -> !fleet.isServing(pod)).toList();
    String awaited =
        idle.isEmpty()
            ? "the rest to be created. If this lasts, see: "
                + describe("statefulset", seen.names().cluster())
            : "%s. If this lasts, see: %s"
                .formatted(listed(idle), describe("pod", idle.getFirst().name()));
    return Optional.of(
        new ConditionReason(
            "WaitingForPods",
            "%d of %d pods are serving. Waiting for %s"
                .formatted(fleet.staying().count() - idle.size(), fleet.wanted(), awaited)));
  }

  private Optional<ConditionReason> missingAnalyzer() {
    return fleet.wanted() == 0 || seen.analyzer().isPresent()
        ? Optional.empty()
        : Optional.of(
            new ConditionReason(
                "WaitingForAnalyzer",
                "The analyzer does not answer, so no plans are made. If this lasts, see: "
                    + describe("pod", seen.names().analyzer())));
  }

  private String describe(String kind, String name) {
    return "kubectl describe -n %s %s %s".formatted(seen.names().namespace(), kind, name);
  }

  private static String listed(List<FleetPod> pods) {
    int shown = 3;
    String names = pods.stream().limit(shown).map(FleetPod::name).collect(joining(", "));
    return pods.size() <= shown ? names : "%s and %d more".formatted(names, pods.size() - shown);
  }
}
