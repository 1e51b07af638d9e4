package dev.shoal.operator.children;

import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.PodSpec;
import java.util.Map;
import java.util.Optional;

/**
 * Tells the zone in which a pod runs.
 *
 * @param byMachine the zone of each Kubernetes Node, which is empty if Nodes are not watched
 */
public record Zones(Map<String, String> byMachine) {
  public static final String LABEL = "topology.kubernetes.io/zone";

  /** Returns the zone of the pod's Node, or else the pod's own label, or else an empty string. */
  public String of(Pod pod) {
    return Optional.ofNullable(pod.getSpec())
        .map(PodSpec::getNodeName)
        .map(byMachine::get)
        .orElseGet(() -> pod.getMetadata().getLabels().getOrDefault(LABEL, ""));
  }
}
