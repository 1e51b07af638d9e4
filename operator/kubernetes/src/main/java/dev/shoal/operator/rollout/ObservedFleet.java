package dev.shoal.operator.rollout;

import dev.shoal.control.FleetStatus;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The fleet pods, and what control says of them. No pod is stopped before it has handed over.
 *
 * @param wanted how many pods there are to be
 * @param control empty until control's first round
 */
public record ObservedFleet(int wanted, List<FleetPod> pods, Optional<FleetStatus> control) {
  public ObservedFleet {
    pods = pods.stream().sorted(Comparator.comparingInt(FleetPod::ordinal)).toList();
  }

  /** The StatefulSet removes the highest ordinals, so it shrinks only past pods that may stop. */
  public int replicasToKeep(int current) {
    int held =
        leaving()
            .filter(pod -> !pod.isTerminating() && !mayStop(pod))
            .mapToInt(pod -> pod.ordinal() + 1)
            .max()
            .orElse(0);
    return Math.max(wanted, Math.min(held, current));
  }

  public Stream<FleetPod> staying() {
    return pods.stream().filter(pod -> pod.ordinal() < wanted);
  }

  public Stream<FleetPod> leaving() {
    return pods.stream().filter(pod -> pod.ordinal() >= wanted);
  }

  public boolean isServing(FleetPod pod) {
    return pod.isReady() && control.filter(status -> status.isServing(pod.name())).isPresent();
  }

  /** Whether the wanted pods, and no others, exist and serve. */
  public boolean isComplete() {
    return pods.size() == wanted && staying().filter(this::isServing).count() == wanted;
  }

  /**
   * Whether control knows the members. If not, it would take each pod for one that is no member.
   */
  public boolean isUnderControl() {
    return control.filter(status -> status.problem().isEmpty()).isPresent();
  }

  /** A member that has lost its majority for a moment is not, as the fault may be another's. */
  boolean isOutOfService(FleetPod pod) {
    return !pod.isReady() || control.filter(status -> status.isActive(pod.name())).isEmpty();
  }

  boolean mayStop(FleetPod pod) {
    return !pod.isNodeRunning() || (isUnderControl() && control.orElseThrow().mayStop(pod.name()));
  }
}
