package dev.shoal.operator.status;

import dev.shoal.operator.rollout.FleetPod;
import io.fabric8.kubernetes.api.model.ContainerStateWaiting;
import io.fabric8.kubernetes.api.model.ContainerStatus;
import java.util.Optional;

/** Reads from a pod's status what keeps it from starting, where waiting will not cure it. */
final class PodStartFailure {
  private PodStartFailure() {}

  static Optional<ConditionReason> of(FleetPod pod) {
    return unschedulable(pod)
        .or(() ->
            pod.containers()
                .flatMap(container -> ofContainer(pod, container).stream())
                .findFirst());
  }

  private static Optional<ConditionReason> unschedulable(FleetPod pod) {
    return pod.pod().getStatus().getConditions().stream()
        .filter(condition -> "Unschedulable".equals(condition.getReason()))
        .findAny()
        .map(condition ->
            new ConditionReason(
                "Unschedulable",
                "Pod %s fits on no machine. Ask for fewer replicas, cores or memory, or add machines. The scheduler says: %s"
                    .formatted(pod.name(), condition.getMessage())));
  }

  private static Optional<ConditionReason> ofContainer(FleetPod pod, ContainerStatus container) {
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
      case "CrashLoopBackOff" ->
          Optional.of(
              new ConditionReason(
                  "ContainerCrashing",
                  "%s keeps stopping. See: kubectl logs --previous -n %s %s -c %s"
                      .formatted(
                          subject,
                          pod.pod().getMetadata().getNamespace(),
                          pod.name(),
                          container.getName())));
      default -> Optional.empty();
    };
  }

  private static String adviceOn(ContainerStateWaiting waiting) {
    return String.valueOf(waiting.getMessage()).contains("runAsNonRoot")
        ? ". Set spec.application.securityContext.runAsUser, or runAsNonRoot: false."
        : "";
  }
}
