package dev.shoal.operator.rollout;

import com.google.common.net.HostAndPort;
import dev.shoal.control.CandidateNode;
import dev.shoal.operator.children.ChildNames;
import dev.shoal.operator.children.PodComponent;
import dev.shoal.protocol.pod.Listener;
import io.fabric8.kubernetes.api.model.ContainerStatus;
import io.fabric8.kubernetes.api.model.Pod;
import java.util.Optional;
import java.util.stream.Stream;

/** A pod of the StatefulSet, as the operator needs to see it. */
public record FleetPod(Pod pod) {
  /**
   * Whether the pod belongs to the StatefulSet. A copy made by {@code kubectl debug} may have the
   * same labels, but its name has no ordinal.
   */
  public static boolean isFleetPod(Pod pod) {
    return PodComponent.FLEET.includes(pod) && pod.getMetadata().getName().matches(".*-[0-9]{1,9}");
  }

  public String name() {
    return pod.getMetadata().getName();
  }

  int ordinal() {
    return Integer.parseInt(name().substring(name().lastIndexOf('-') + 1));
  }

  boolean isTerminating() {
    return pod.isMarkedForDeletion();
  }

  boolean isReady() {
    return !isTerminating()
        && pod.getStatus().getConditions().stream()
            .anyMatch(condition ->
                condition.getType().equals("Ready") && condition.getStatus().equals("True"));
  }

  boolean hasRevision(String revision) {
    return revision.equals(pod.getMetadata().getLabels().get("controller-revision-hash"));
  }

  boolean isNodeRunning() {
    return container(ChildNames.NODE_CONTAINER)
        .map(status -> status.getState().getRunning())
        .isPresent();
  }

  /**
   * Returns the pod's node as a candidate, or empty if its process cannot be running. A pod that is
   * merely terminating may still be serving, so it remains a candidate.
   */
  Optional<CandidateNode> candidate(boolean wanted) {
    String ip = pod.getStatus().getPodIP();
    String phase = pod.getStatus().getPhase();
    if (ip == null || "Succeeded".equals(phase) || "Failed".equals(phase)) {
      return Optional.empty();
    }
    String http =
        servesHttp()
            ? HostAndPort.fromParts(ip, Listener.SIDECAR_PEER.defaultPort()).toString()
            : "";
    return Optional.of(
        new CandidateNode(
            name(),
            HostAndPort.fromParts(ip, Listener.CACHE_GRPC.defaultPort()).toString(),
            http,
            wanted));
  }

  public Stream<ContainerStatus> containers() {
    return Stream.concat(
        pod.getStatus().getInitContainerStatuses().stream(),
        pod.getStatus().getContainerStatuses().stream());
  }

  private boolean servesHttp() {
    return !isTerminating()
        && Stream.of(ChildNames.APPLICATION_CONTAINER, ChildNames.SIDECAR_CONTAINER)
            .allMatch(name -> container(name).filter(ContainerStatus::getReady).isPresent());
  }

  private Optional<ContainerStatus> container(String name) {
    return containers().filter(status -> status.getName().equals(name)).findAny();
  }
}
