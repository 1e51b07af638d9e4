package dev.shoal.operator.status;

import dev.shoal.operator.rollout.FleetPod;
import io.fabric8.kubernetes.api.model.ContainerStateWaiting;
import io.fabric8.kubernetes.api.model.ContainerStatus;
import java.time.Duration;
import java.time.Instant;
import java.util.Objects;
import java.util.Optional;

/** Reads from a pod's status what keeps it from starting, where waiting will not cure it. */
final class PodStartFailure {
  static final String CRASHING = "ContainerCrashing";

  /** Two crashes this close together are a loop. The kubelet resets its back-off after as long. */
  private static final Duration MAX_CRASH_INTERVAL = Duration.ofMinutes(10);

  private PodStartFailure() {}

  /**
   * Returns the first failure among the pod's containers.
   *
   * @param wasCrashing whether a crash loop has been reported. It then lasts through the moments in
   *     which the container runs, until that has been ready and sound for a while.
   */
  static Optional<ConditionReason> of(FleetPod pod, boolean wasCrashing, Instant now) {
    return pod.containers()
        .filter(_ -> !pod.isTerminating())
        .flatMap(container ->
            ofWaiting(pod, container)
                .or(() ->
                    Optional.of(crashing(pod, container))
                        .filter(_ -> isCrashLooping(pod, container, wasCrashing, now)))
                .stream())
        .findFirst();
  }

  private static boolean isCrashLooping(
      FleetPod pod, ContainerStatus container, boolean wasCrashing, Instant now) {
    if (pod.lastCrashOf(container)
        .filter(crash -> now.isBefore(crash.plus(MAX_CRASH_INTERVAL)))
        .isEmpty()) {
      return false;
    }
    return container.getState().getTerminated() != null
        || (wasCrashing
            && (!Objects.equals(container.getReady(), true) || pod.hasJustCrashed(container, now)));
  }

  private static ConditionReason crashing(FleetPod pod, ContainerStatus container) {
    return new ConditionReason(
        CRASHING,
        "Container %s of pod %s keeps stopping. See: kubectl logs --previous -n %s %s -c %s"
            .formatted(
                container.getName(),
                pod.name(),
                pod.pod().getMetadata().getNamespace(),
                pod.name(),
                container.getName()));
  }

  private static Optional<ConditionReason> ofWaiting(FleetPod pod, ContainerStatus container) {
    ContainerStateWaiting waiting = container.getState().getWaiting();
    if (waiting == null || waiting.getReason() == null) {
      return Optional.empty();
    }
    String subject = "Container %s of pod %s".formatted(container.getName(), pod.name());
    return switch (waiting.getReason()) {
      case "ErrImagePull", "ImagePullBackOff", "ErrImageNeverPull", "InvalidImageName" ->
          Optional.of(
              new ConditionReason(
                  "ImageUnavailable",
                  "%s cannot get the image %s. Check its name and the pull secrets."
                      .formatted(subject, container.getImage())));
      case "CreateContainerConfigError", "CreateContainerError", "RunContainerError" ->
          Optional.of(
              new ConditionReason(
                  "ContainerNotCreated",
                  "%s cannot be created: %s%s"
                      .formatted(subject, waiting.getMessage(), adviceOn(waiting))));
      case "CrashLoopBackOff" -> Optional.of(crashing(pod, container));
      default -> Optional.empty();
    };
  }

  private static String adviceOn(ContainerStateWaiting waiting) {
    return String.valueOf(waiting.getMessage()).contains("runAsNonRoot")
        ? ". Set spec.application.securityContext.runAsUser, or runAsNonRoot: false."
        : "";
  }
}
