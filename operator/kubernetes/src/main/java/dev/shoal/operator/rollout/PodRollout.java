package dev.shoal.operator.rollout;

import dev.shoal.control.CandidateNode;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import java.util.List;
import java.util.Optional;

/**
 * Brings a fleet's pods to the StatefulSet's latest template, one drained pod at a time.
 *
 * <p>It keeps no state between passes. An outdated pod that is out of service is always eligible,
 * so a pod that has begun to drain is chosen again, even by a restarted operator. A broken pod is
 * chosen by the same rule, and so never blocks the update that fixes it.
 *
 * @param revision the revision of the latest template, or empty until the StatefulSet's controller
 *     has seen it
 * @param paused whether outdated pods are to be left running
 */
public record PodRollout(ObservedFleet fleet, Optional<String> revision, boolean paused) {
  public static PodRollout of(
      ObservedFleet fleet, Optional<StatefulSet> statefulSet, boolean paused) {
    return new PodRollout(
        fleet,
        statefulSet
            .filter(set ->
                set.getStatus() != null
                    && set.getMetadata()
                        .getGeneration()
                        .equals(set.getStatus().getObservedGeneration()))
            .map(set -> set.getStatus().getUpdateRevision()),
        paused);
  }

  /** Every node that may be running, with those that are to drain marked as not wanted. */
  public List<CandidateNode> candidates() {
    Optional<FleetPod> restarting = restarting();
    return fleet.pods().stream()
        .flatMap(pod ->
            pod
                .candidate(
                    pod.ordinal() < fleet.wanted()
                        && !pod.isTerminating()
                        && !restarting.equals(Optional.of(pod)))
                .stream())
        .toList();
  }

  /** Returns the outdated pod that has finished draining, for the StatefulSet to replace. */
  public Optional<FleetPod> podToDelete() {
    return restarting().filter(fleet::mayStop);
  }

  /** The pods that are to stay and have the latest template. */
  public List<FleetPod> current() {
    return revision
        .map(latest -> fleet.staying().filter(pod -> pod.hasRevision(latest)).toList())
        .orElse(List.of());
  }

  public List<FleetPod> outdated() {
    return revision
        .map(latest -> fleet.staying().filter(pod -> !pod.hasRevision(latest)).toList())
        .orElse(List.of());
  }

  private Optional<FleetPod> restarting() {
    if (paused || !fleet.isUnderControl()) {
      return Optional.empty();
    }
    boolean canSpareOne = fleet.isComplete() && fleet.control().orElseThrow().isSteady();
    return outdated().reversed().stream()
        .filter(pod -> !pod.isTerminating() && (canSpareOne || fleet.isOutOfService(pod)))
        .findFirst();
  }
}
