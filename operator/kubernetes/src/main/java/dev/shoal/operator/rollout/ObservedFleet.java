package dev.shoal.operator.rollout;

import static java.util.stream.Collectors.toSet;

import dev.shoal.control.FleetStatus;
import dev.shoal.fleet.v1.Member;
import dev.shoal.protocol.routing.ViewQueries;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The fleet pods, with fleet control's status of their nodes. It tells which pods may be stopped: a
 * running node must first have handed over its slots and copies.
 *
 * @param wanted how many pods there are to be
 * @param control empty until fleet control's first round
 */
public record ObservedFleet(int wanted, List<FleetPod> pods, Optional<FleetStatus> control) {
  public ObservedFleet {
    pods = pods.stream().sorted(Comparator.comparingInt(FleetPod::ordinal)).toList();
  }

  /**
   * Returns the replica count to give the StatefulSet. It removes the highest ordinals first, so
   * the count is lowered only as far as the highest pod that has not finished draining.
   */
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

  /** The ordinals of the wanted pods that do not exist. */
  public IntStream missingOrdinals() {
    return IntStream.range(0, wanted)
        .filter(ordinal -> pods.stream().noneMatch(pod -> pod.ordinal() == ordinal));
  }

  public boolean isServing(FleetPod pod) {
    return pod.isReady() && control.filter(status -> status.isServing(pod.name())).isPresent();
  }

  /** Whether the wanted pods, and no others, exist and serve. */
  public boolean isComplete() {
    return pods.size() == wanted && staying().filter(this::isServing).count() == wanted;
  }

  /**
   * Whether fleet control has a status and no problem. Otherwise it may not know the members, and
   * every pod would look like a non-member that is safe to stop.
   */
  public boolean isUnderControl() {
    return control.filter(status -> status.problem().isEmpty()).isPresent();
  }

  /**
   * Whether the pod is unready or is not an active member. An active member that has lost its
   * quorum lease for a moment does not count, because the fault may lie with its peers.
   */
  boolean isOutOfService(FleetPod pod) {
    return !pod.isReady() || control.filter(status -> status.isActive(pod.name())).isEmpty();
  }

  /**
   * Returns the pods of the members that do not answer, if they are a majority, and else none.
   * Fleet control cannot remove such members, because they might still serve among themselves.
   */
  public List<FleetPod> silentMajority() {
    if (!isUnderControl()) {
      return List.of();
    }
    FleetStatus status = control.orElseThrow();
    Set<String> voters =
        ViewQueries.voters(status.view()).stream().map(Member::getName).collect(toSet());
    List<FleetPod> silent =
        pods.stream()
            .filter(pod -> voters.contains(pod.name()) && !status.nodes().containsKey(pod.name()))
            .toList();
    return silent.size() >= ViewQueries.majority(status.view()) ? silent : List.of();
  }

  boolean mayStop(FleetPod pod) {
    return !pod.isNodeRunning() || (isUnderControl() && control.orElseThrow().mayStop(pod.name()));
  }
}
