package dev.shoal.operator.rollout;

import static java.util.stream.Collectors.toSet;

import dev.shoal.control.CandidateNode;
import dev.shoal.control.FleetStatus;
import dev.shoal.operator.children.Zones;
import io.fabric8.kubernetes.api.model.Pod;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Brings a fleet's pods to the StatefulSet's latest template, and chooses the pods to drain.
 *
 * <p>It keeps no state between passes, and follows these rules in order:
 *
 * <ol>
 *   <li>A pod of a revision that has never been ready is replaced at once, so a bad release never
 *       blocks its fix. So is one whose stopped node keeps the fleet from a majority, without which
 *       no new pod could become ready.
 *   <li>No other pod is replaced while a pod of the latest revision is missing, out of service or
 *       has just crashed. An old pod that fails a probe may recover, but its replacement may not.
 *   <li>Outdated pods that are out of service go next. So a pod that has begun to drain is chosen
 *       again, even by a restarted operator.
 *   <li>Pods that serve are restarted only while the whole fleet serves and is warm.
 * </ol>
 *
 * @param latest empty until the StatefulSet's controller has seen the latest template
 */
public record PodRollout(ObservedFleet fleet, Optional<LatestTemplate> latest, RolloutRules rules) {

  /** Every node that may be running, with those that are to drain marked as not wanted. */
  public List<CandidateNode> candidates(Zones zones) {
    Set<String> draining = podsToDrain().stream().map(FleetPod::name).collect(toSet());
    return fleet.pods().stream()
        .flatMap(pod ->
            pod.candidate(!pod.isTerminating() && !draining.contains(pod.name()), zones).stream())
        .toList();
  }

  /**
   * Returns the outdated pods for the StatefulSet to replace, once all have finished draining. They
   * go together, because the first one's absence would call off the drain of the others.
   */
  public List<FleetPod> podsToDelete() {
    List<FleetPod> replacing = replacing();
    return replacing.stream().allMatch(fleet::mayStop) ? replacing : List.of();
  }

  /** Returns the pods whose application gets a new image in place, as they are to be written. */
  public List<Pod> podsToPatch() {
    return restarting().stream().flatMap(pod -> patched(pod).stream()).toList();
  }

  /**
   * Returns the pods that are to hand over their objects: those that a smaller size leaves out,
   * those that are to be replaced, and those whose machine is going.
   */
  public List<FleetPod> podsToDrain() {
    return Stream.of(fleet.leaving(), replacing().stream(), onDepartingMachines())
        .flatMap(pods -> pods)
        .distinct()
        .toList();
  }

  /** The pods that are to stay and have the latest template. */
  public List<FleetPod> current() {
    return latest
        .map(it -> fleet.staying().filter(pod -> pod.hasRevision(it.revision())).toList())
        .orElse(List.of());
  }

  public List<FleetPod> outdated() {
    return latest
        .map(it -> fleet.staying().filter(pod -> !pod.hasRevision(it.revision())).toList())
        .orElse(List.of());
  }

  /** Whether pods are outdated because Shoal's installation has changed. */
  boolean isUpgrade() {
    return latest.filter(it -> outdated().stream().anyMatch(it::upgrades)).isPresent();
  }

  private List<FleetPod> replacing() {
    return restarting().stream().filter(pod -> patched(pod).isEmpty()).toList();
  }

  /** A pod that does not serve is replaced whole, as more than its image may be at fault. */
  private Optional<Pod> patched(FleetPod pod) {
    return latest.filter(_ -> fleet.isServing(pod)).flatMap(it -> it.withNewImage(pod));
  }

  private List<FleetPod> restarting() {
    if (rules.paused() || !fleet.isUnderControl()) {
      return List.of();
    }
    List<FleetPod> outdated =
        outdated().reversed().stream().filter(pod -> !pod.isTerminating()).toList();
    Set<String> served =
        fleet.pods().stream()
            .filter(FleetPod::hasBeenReady)
            .map(FleetPod::revision)
            .collect(toSet());
    List<FleetPod> silent = fleet.silentMajority();
    List<FleetPod> blocking =
        outdated.stream()
            .filter(pod ->
                !served.contains(pod.revision()) || (silent.contains(pod) && !pod.isNodeRunning()))
            .limit(1)
            .toList();
    if (!blocking.isEmpty() || isLatestInDoubt()) {
      return blocking;
    }
    FleetStatus control = fleet.control().orElseThrow();
    boolean canSpare = fleet.isComplete() && control.isSteady() && !rules.awaitsTurn();
    return outdated.stream()
        .filter(pod -> canSpare || fleet.isOutOfService(pod))
        // A pod that is already draining keeps its place when another fails a probe.
        .sorted(Comparator.comparing(pod -> control.isActive(pod.name())))
        .limit(batchSize())
        .toList();
  }

  /**
   * A pod that is missing or terminating counts, because it will return with the latest template.
   */
  private boolean isLatestInDoubt() {
    return fleet.staying().filter(pod -> !pod.isTerminating()).count() < fleet.wanted()
        || current().stream()
            .anyMatch(pod ->
                fleet.isOutOfService(pod)
                    || pod.containers()
                        .anyMatch(container -> pod.hasJustCrashed(container, rules.now())));
  }

  /** One pod tries a new revision alone, and no batch takes away the majority. */
  private int batchSize() {
    return current().isEmpty()
        ? 1
        : Math.clamp((fleet.wanted() - 1) / 2, 1, rules.maxUnavailable());
  }

  /**
   * A drained pod is unready, so its disruption budget no longer protects it. An autoscaler's taint
   * therefore drains only one pod, and only while all the others serve. A shutdown cannot be held
   * back, and drains every pod on the machine if some other pod can take over.
   */
  private Stream<FleetPod> onDepartingMachines() {
    List<FleetPod> shuttingDown = on(MachineDeparture.SHUTDOWN).toList();
    if (!shuttingDown.isEmpty()) {
      boolean hasSuccessor =
          fleet
              .staying()
              .anyMatch(pod -> !shuttingDown.contains(pod) && !fleet.isOutOfService(pod));
      return hasSuccessor ? shuttingDown.stream() : Stream.empty();
    }
    if (rules.paused() || fleet.wanted() < 2 || !restarting().isEmpty()) {
      return Stream.empty();
    }
    return on(MachineDeparture.PLANNED_REMOVAL)
        .filter(pod ->
            fleet
                    .staying()
                    .filter(
                        other -> !other.name().equals(pod.name()) && !fleet.isOutOfService(other))
                    .count()
                == fleet.wanted() - 1)
        .limit(1);
  }

  private Stream<FleetPod> on(MachineDeparture departure) {
    return fleet.staying().filter(pod -> rules.departures().get(pod.machine()) == departure);
  }
}
