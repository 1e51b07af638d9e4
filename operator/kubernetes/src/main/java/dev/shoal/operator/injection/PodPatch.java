package dev.shoal.operator.injection;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.shoal.operator.children.EvictableVolumes;
import dev.shoal.operator.children.HostPod;
import dev.shoal.operator.children.PodAddition;
import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.ContainerPort;
import io.fabric8.kubernetes.api.model.LocalObjectReference;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.PodSpec;
import io.fabric8.kubernetes.api.model.Volume;
import io.fabric8.kubernetes.api.model.VolumeMount;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * Writes a {@link PodAddition} as a JSON Patch. The patch only adds, so pod fields that this
 * release does not know are kept.
 */
final class PodPatch {
  private static final KubernetesSerialization JSON = new KubernetesSerialization();

  private final ArrayNode operations = JsonNodeFactory.instance.arrayNode();

  private PodPatch() {}

  static String of(Pod pod, PodAddition addition, List<String> pullSecrets)
      throws PodRefusedException {
    PodSpec spec = pod.getSpec();
    checkRoom(spec, addition);
    PodPatch patch = new PodPatch();
    patch.markVolumesEvictable(pod.getMetadata().getAnnotations());
    // The mounts are added first, while the init containers still have their own indexes.
    patch.mount("/spec/initContainers", spec.getInitContainers(), addition.mounts());
    patch.mount("/spec/containers", spec.getContainers(), addition.mounts());
    // The sidecar is the first init container, so that the pod's own init containers can use the
    // cache.
    patch.prepend("/spec/initContainers", spec.getInitContainers(), List.of(addition.sidecar()));
    patch.prepend("/spec/volumes", spec.getVolumes(), addition.volumes());
    patch.prepend(
        "/spec/imagePullSecrets",
        spec.getImagePullSecrets(),
        pullSecrets.stream()
            .map(LocalObjectReference::new)
            .filter(secret -> !spec.getImagePullSecrets().contains(secret))
            .toList());
    return patch.operations.toString();
  }

  private static void checkRoom(PodSpec pod, PodAddition addition) throws PodRefusedException {
    if (Objects.equals(pod.getHostNetwork(), true)) {
      throw new PodRefusedException(
          "with hostNetwork the sidecar would open the cache to the whole machine: turn it off");
    }
    for (Volume volume : pod.getVolumes()) {
      if (addition.volumes().stream().anyMatch(ours -> ours.getName().equals(volume.getName()))) {
        throw new PodRefusedException(
            "Shoal needs the volume name %s: rename that volume".formatted(volume.getName()));
      }
    }
    for (Container container : new HostPod(pod).containers().toList()) {
      checkRoom(container, addition);
    }
  }

  private static void checkRoom(Container container, PodAddition addition)
      throws PodRefusedException {
    for (ContainerPort port : container.getPorts()) {
      if (port.getContainerPort() != null && addition.ports().contains(port.getContainerPort())) {
        throw new PodRefusedException(
            "Shoal's sidecar needs port %d in the pod: serve on another"
                .formatted(port.getContainerPort()));
      }
    }
    for (VolumeMount mount : container.getVolumeMounts()) {
      if (addition.mounts().stream()
          .anyMatch(ours -> ours.getMountPath().equals(mount.getMountPath()))) {
        throw new PodRefusedException(
            "Shoal mounts its store at %s: give container %s another path"
                .formatted(mount.getMountPath(), container.getName()));
      }
    }
  }

  private void markVolumesEvictable(Map<String, String> annotations) {
    if (annotations.isEmpty()) {
      add("/metadata/annotations", Map.of());
    }
    add(
        "/metadata/annotations/" + EvictableVolumes.ANNOTATION.replace("/", "~1"),
        EvictableVolumes.valueFor(annotations));
  }

  /** Appends the mounts, so that each follows any mount of a folder that contains it. */
  private void mount(String path, List<Container> containers, List<VolumeMount> mounts) {
    for (int index = 0; index < containers.size() && !mounts.isEmpty(); index++) {
      String list = path + "/" + index + "/volumeMounts";
      if (containers.get(index).getVolumeMounts().isEmpty()) {
        add(list, List.of());
      }
      mounts.forEach(mount -> add(list + "/-", mount));
    }
  }

  private void prepend(String path, List<?> present, List<?> more) {
    if (present.isEmpty() && !more.isEmpty()) {
      add(path, List.of());
    }
    more.reversed().forEach(item -> add(path + "/0", item));
  }

  private void add(String path, Object value) {
    operations
        .addObject()
        .put("op", "add")
        .put("path", path)
        .set("value", JSON.convertValue(value, JsonNode.class));
  }
}
