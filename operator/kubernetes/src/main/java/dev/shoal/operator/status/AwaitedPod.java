package dev.shoal.operator.status;

import static java.util.Objects.requireNonNullElse;

import dev.shoal.operator.rollout.FleetPod;
import dev.shoal.operator.rollout.ObservedFleet;
import io.fabric8.kubernetes.api.model.ContainerStatus;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/** Names the pod that an incomplete fleet is waiting for, and says why that pod does not serve. */
final class AwaitedPod {
  static final String DEADLINE_EXCEEDED = "ProgressDeadlineExceeded";
  static final String UNSCHEDULABLE = "Unschedulable";

  private AwaitedPod() {}

  /** Returns the cause, under the reason that Stalled is to have if the wait lasts too long. */
  static Optional<ConditionReason> of(ReconcileObservation seen) {
    ObservedFleet fleet = seen.fleet();
    // Pods of the latest template come first, because the roll-out of the others waits for them.
    return firstOf(seen, seen.rollout().current().stream().filter(pod -> !fleet.isServing(pod)))
        .or(() ->
            fleet
                .missingOrdinals()
                .boxed()
                .findFirst()
                .map(ordinal ->
                    new ConditionReason(
                        DEADLINE_EXCEEDED,
                        "Pod %s-%d has not been created. A quota or an admission policy may refuse it. See: %s"
                            .formatted(
                                seen.names().cluster(),
                                ordinal,
                                seen.describeCommand("statefulset", seen.names().cluster())))))
        .or(() ->
            firstOf(
                seen,
                Stream.concat(
                    fleet.staying().filter(pod -> !fleet.isServing(pod)), fleet.leaving())));
  }

  private static Optional<ConditionReason> firstOf(
      ReconcileObservation seen, Stream<FleetPod> pods) {
    return pods.findFirst()
        .map(pod ->
            unschedulable(pod)
                .orElseGet(() ->
                    new ConditionReason(
                        DEADLINE_EXCEEDED,
                        "Pod %s %s. See: %s"
                            .formatted(
                                pod.name(),
                                stateOf(seen, pod),
                                seen.describeCommand("pod", pod.name())))));
  }

  private static Optional<ConditionReason> unschedulable(FleetPod pod) {
    return pod.pod().getStatus().getConditions().stream()
        .filter(condition -> UNSCHEDULABLE.equals(condition.getReason()))
        .findAny()
        .map(condition ->
            new ConditionReason(
                UNSCHEDULABLE,
                "Pod %s fits on no machine. Ask for fewer replicas, cores or memory, or add machines. The scheduler says: %s"
                    .formatted(pod.name(), condition.getMessage())));
  }

  private static String stateOf(ReconcileObservation seen, FleetPod pod) {
    if (pod.isTerminating()) {
      return "is terminating, which never ends if its machine %s is dead and its Node is not deleted"
          .formatted(pod.machine());
    }
    if (seen.rollout().podsToDrain().contains(pod)) {
      return "is handing over its objects";
    }
    if (pod.isChangingImage()) {
      return "is restarting its application with a new image";
    }
    if (pod.isReady()) {
      return "is ready, but its node does not serve or the operator cannot reach it";
    }
    if (pod.containers().allMatch(AwaitedPod::hasNeverRun)) {
      return "has started no container. It may be waiting for a volume, an image or its network";
    }
    return pod.containers()
        .filter(container -> !Objects.equals(container.getReady(), true))
        .findFirst()
        .map(container ->
            container.getState().getRunning() == null
                ? "is not running its container " + container.getName()
                : "runs its container %s, which does not pass its startup or readiness probe"
                    .formatted(container.getName()))
        .orElse(
            "is unready although its containers were last seen ready, so its machine %s may be dead"
                .formatted(pod.machine()));
  }

  private static boolean hasNeverRun(ContainerStatus container) {
    return container.getState().getWaiting() != null
        && requireNonNullElse(container.getRestartCount(), 0) == 0;
  }
}
