package dev.shoal.operator.status;

import static java.util.stream.Collectors.joining;

import dev.shoal.control.FleetStatus;
import dev.shoal.crds.cluster.NodeSpec;
import dev.shoal.operator.rollout.Fleet;
import dev.shoal.operator.rollout.FleetPod;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Ready, Reconciling, Stalled and Degraded. A fleet that lacks something is Reconciling until it
 * has once been ready under the current spec, and Degraded from then on.
 */
final class Health {
  /** The moment after each change of the StatefulSet, which is not worth an Event. */
  static final String APPLYING = "Applying";

  private static final Finding AS_SPECIFIED =
      new Finding("AsSpecified", "The fleet is as the spec says.");

  private static final Finding PAUSED =
      new Finding("Paused", "Changes to the pods wait until spec.paused is false.");

  private final Observation seen;
  private final Fleet fleet;

  Health(Observation seen) {
    this.seen = seen;
    this.fleet = seen.fleet();
  }

  List<Verdict> verdicts() {
    boolean wasReady = wasReady();
    boolean paused = seen.rollout().paused();
    Optional<Finding> stall = stall();
    Optional<Finding> shortfall = missingPods().or(this::missingAnalyzer);
    Optional<Finding> progress =
        paused ? Optional.empty() : change().or(() -> shortfall.filter(_ -> !wasReady));
    // A fleet serves without its analyzer, so losing that leaves it ready.
    Optional<Finding> unready =
        stall
            .or(() -> progress)
            .or(this::missingPods)
            .or(() -> Optional.of(PAUSED).filter(_ -> paused && fleet.wanted() == 0));
    return List.of(
        new Verdict(Verdict.READY, unready.isEmpty(), unready.orElseGet(this::serving)),
        Verdict.of(
            Verdict.RECONCILING,
            progress.filter(_ -> stall.isEmpty()),
            paused ? PAUSED : unready.orElse(AS_SPECIFIED)),
        Verdict.of(Verdict.STALLED, stall, new Finding("NotStalled", "Nothing needs attention.")),
        Verdict.of(
            Verdict.DEGRADED,
            shortfall.filter(_ -> wasReady && progress.isEmpty()),
            new Finding("NotDegraded", "Nothing has been lost.")));
  }

  private boolean wasReady() {
    return Stream.of(Verdict.READY, Verdict.DEGRADED)
        .flatMap(type -> seen.earlier(type).stream())
        .anyMatch(condition ->
            Verdict.holds(condition)
                && seen.size()
                    .step()
                    .equals(Optional.ofNullable(seen.cluster().getStatus().autoscaling()))
                && seen.cluster()
                    .getMetadata()
                    .getGeneration()
                    .equals(condition.getObservedGeneration()));
  }

  private Finding serving() {
    return fleet.wanted() == 0
        ? new Finding("ScaledToZero", "spec.replicas is 0, so nothing is served.")
        : new Finding("Serving", "%d of %<d pods are serving.".formatted(fleet.wanted()));
  }

  /** Only pods of the latest template count, because the others are about to be replaced. */
  private Optional<Finding> stall() {
    List<FleetPod> current = seen.rollout().current();
    return seen.refusal()
        .or(() ->
            seen.control()
                .flatMap(FleetStatus::problem)
                .map(problem -> new Finding("ControlBlocked", problem)))
        .or(() -> current.stream().flatMap(pod -> PodTrouble.of(pod).stream()).findFirst())
        .or(() ->
            CorePinning.unpinned(seen, current)
                .filter(_ -> seen.spec().node().pinning() == NodeSpec.Pinning.REQUIRED));
  }

  private Optional<Finding> change() {
    if (seen.rollout().revision().isEmpty()) {
      return Optional.of(
          new Finding(APPLYING, "Waiting for Kubernetes to take up the StatefulSet."));
    }
    List<FleetPod> leaving = fleet.leaving().toList();
    if (!leaving.isEmpty()) {
      return Optional.of(
          new Finding("ScalingDown", "Draining and removing %s.".formatted(listed(leaving))));
    }
    List<FleetPod> outdated = seen.rollout().outdated();
    return outdated.isEmpty()
        ? Optional.empty()
        : Optional.of(
            new Finding(
                "Restarting",
                "Draining and restarting, one at a time, %s.".formatted(listed(outdated))));
  }

  private Optional<Finding> missingPods() {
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
        new Finding(
            "WaitingForPods",
            "%d of %d pods are serving. Waiting for %s"
                .formatted(fleet.staying().count() - idle.size(), fleet.wanted(), awaited)));
  }

  private Optional<Finding> missingAnalyzer() {
    return fleet.wanted() == 0 || seen.analyzer().isPresent()
        ? Optional.empty()
        : Optional.of(
            new Finding(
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
