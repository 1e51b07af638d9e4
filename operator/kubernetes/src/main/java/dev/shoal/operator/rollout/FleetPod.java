package dev.shoal.operator.rollout;

import com.google.common.net.HostAndPort;
import dev.shoal.control.CandidateNode;
import dev.shoal.operator.children.ChildNames;
import dev.shoal.operator.children.PodComponent;
import dev.shoal.operator.children.Zones;
import dev.shoal.protocol.pod.Listener;
import io.fabric8.kubernetes.api.model.ContainerState;
import io.fabric8.kubernetes.api.model.ContainerStateTerminated;
import io.fabric8.kubernetes.api.model.ContainerStatus;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.PodCondition;
import io.fabric8.kubernetes.api.model.PodSpec;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A pod of the StatefulSet, as the operator needs to see it. */
public record FleetPod(Pod pod) {
  static final String REVISION_LABEL = "controller-revision-hash";

  /** A container that has crashed must then run for this long before it counts as sound. */
  private static final Duration MIN_RUN_AFTER_CRASH = Duration.ofMinutes(1);

  /** The kubelet stamps a pod's start and its first conditions at nearly the same time. */
  private static final Duration MAX_FIRST_STATUS_DELAY = Duration.ofSeconds(2);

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

  public boolean isTerminating() {
    return pod.isMarkedForDeletion();
  }

  public boolean isReady() {
    return !isTerminating()
        && !isChangingImage()
        && readyCondition().filter(ready -> ready.getStatus().equals("True")).isPresent();
  }

  /**
   * Whether the pod is ready or ever was. The Ready condition of a pod that never was still has the
   * time at which the kubelet started the pod, so this survives a restart of the operator.
   */
  public boolean hasBeenReady() {
    String started = pod.getStatus().getStartTime();
    return readyCondition()
        .filter(ready ->
            ready.getStatus().equals("True")
                || (started != null
                    && ready.getLastTransitionTime() != null
                    && Instant.parse(ready.getLastTransitionTime())
                        .isAfter(Instant.parse(started).plus(MAX_FIRST_STATUS_DELAY))))
        .isPresent();
  }

  /** Returns when the container last ended, unless that was to run a new image. */
  public Optional<Instant> lastCrashOf(ContainerStatus container) {
    return Optional.ofNullable(container.getLastState())
        .map(ContainerState::getTerminated)
        .filter(
            ended -> !isReplaced(ended.getContainerID()) && !isReplaced(container.getContainerID()))
        .map(ContainerStateTerminated::getFinishedAt)
        .map(Instant::parse);
  }

  public boolean hasJustCrashed(ContainerStatus container, Instant now) {
    return lastCrashOf(container)
        .filter(crash -> now.isBefore(crash.plus(MIN_RUN_AFTER_CRASH)))
        .isPresent();
  }

  /** Whether the application's image has been patched, and the old container has not yet gone. */
  public boolean isChangingImage() {
    return applicationContainerId().filter(this::isReplaced).isPresent();
  }

  Optional<String> applicationContainerId() {
    return container(ChildNames.APPLICATION_CONTAINER).map(ContainerStatus::getContainerID);
  }

  /** The name of the Kubernetes Node, which is empty until the pod is scheduled. */
  public String machine() {
    return Optional.ofNullable(pod.getSpec()).map(PodSpec::getNodeName).orElse("");
  }

  String annotation(String key) {
    return pod.getMetadata().getAnnotations().getOrDefault(key, "");
  }

  String revision() {
    return pod.getMetadata().getLabels().getOrDefault(REVISION_LABEL, "");
  }

  boolean hasRevision(String revision) {
    return revision.equals(revision());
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
  Optional<CandidateNode> candidate(boolean wanted, Zones zones) {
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
            wanted,
            zones.of(pod),
            /* revision= */ ""));
  }

  public Stream<ContainerStatus> containers() {
    return Stream.concat(
        pod.getStatus().getInitContainerStatuses().stream(),
        pod.getStatus().getContainerStatuses().stream());
  }

  private Optional<PodCondition> readyCondition() {
    return pod.getStatus().getConditions().stream()
        .filter(condition -> condition.getType().equals("Ready"))
        .findAny();
  }

  private boolean isReplaced(@Nullable String containerId) {
    String replaced = annotation(LatestTemplate.REPLACED_CONTAINER);
    return !replaced.isEmpty() && replaced.equals(containerId);
  }

  private boolean servesHttp() {
    return !isTerminating()
        && !isChangingImage()
        && Stream.of(ChildNames.APPLICATION_CONTAINER, ChildNames.SIDECAR_CONTAINER)
            .allMatch(name -> container(name).filter(ContainerStatus::getReady).isPresent());
  }

  private Optional<ContainerStatus> container(String name) {
    return containers().filter(status -> status.getName().equals(name)).findAny();
  }
}
