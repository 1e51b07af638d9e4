package dev.shoal.operator.rollout;

import io.fabric8.kubernetes.api.model.Node;
import io.fabric8.kubernetes.api.model.Taint;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Why a machine is about to go, as its Kubernetes Node shows before any pod on it is deleted. */
public enum MachineDeparture {
  /** Its kubelet is shutting it down, and its pods will stop within seconds. */
  SHUTDOWN,

  /** An autoscaler or the cloud has tainted it, and its pods will soon be evicted. */
  PLANNED_REMOVAL;

  /** What the kubelet writes into the Ready condition when a graceful shutdown begins. */
  private static final String SHUTDOWN_MESSAGE = "node is shutting down";

  private static final Set<String> REMOVAL_TAINTS =
      Set.of(
          "ToBeDeletedByClusterAutoscaler",
          "karpenter.sh/disrupted",
          "cloud.google.com/impending-node-termination",
          "aws-node-termination-handler/spot-itn");

  public static Optional<MachineDeparture> of(Node node) {
    boolean shuttingDown =
        Stream.ofNullable(node.getStatus())
            .flatMap(status -> status.getConditions().stream())
            .anyMatch(condition ->
                condition.getType().equals("Ready")
                    && String.valueOf(condition.getMessage()).contains(SHUTDOWN_MESSAGE));
    if (shuttingDown) {
      return Optional.of(SHUTDOWN);
    }
    return hasRemovalTaint(node) ? Optional.of(PLANNED_REMOVAL) : Optional.empty();
  }

  private static boolean hasRemovalTaint(Node node) {
    return node.getSpec() != null
        && node.getSpec().getTaints().stream()
            .map(Taint::getKey)
            .anyMatch(REMOVAL_TAINTS::contains);
  }
}
