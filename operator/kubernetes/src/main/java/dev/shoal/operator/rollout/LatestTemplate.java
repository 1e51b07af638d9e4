package dev.shoal.operator.rollout;

import dev.shoal.crds.cluster.CacheCluster;
import dev.shoal.operator.children.ChildNames;
import dev.shoal.operator.children.TemplateHashes;
import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.PodSpec;
import io.fabric8.kubernetes.api.model.PodTemplateSpec;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import java.util.Optional;

/** The StatefulSet's pod template, and the revision that its controller has given it. */
public record LatestTemplate(String revision, PodTemplateSpec template) {
  /** The annotation that names the container which a patch of the image is to replace. */
  static final String REPLACED_CONTAINER = CacheCluster.GROUP + "/replaced-container";

  /** Returns empty until the StatefulSet's controller has seen the latest template. */
  public static Optional<LatestTemplate> of(StatefulSet set) {
    return Optional.ofNullable(set.getStatus())
        .filter(status -> set.getMetadata().getGeneration().equals(status.getObservedGeneration()))
        .map(status -> status.getUpdateRevision())
        .map(revision -> new LatestTemplate(revision, set.getSpec().getTemplate()));
  }

  /** Whether the pod was made under another installation of Shoal, such as an earlier release. */
  boolean upgrades(FleetPod pod) {
    return !annotation(TemplateHashes.INSTALLATION)
        .equals(pod.annotation(TemplateHashes.INSTALLATION));
  }

  /**
   * Returns the pod as it is to be patched, if only the application's image is new. The kubelet
   * then restarts that container alone, and the node keeps all that it holds.
   */
  Optional<Pod> withNewImage(FleetPod pod) {
    String hash = annotation(TemplateHashes.WITHOUT_IMAGE);
    Optional<String> running = pod.applicationContainerId();
    if (hash.isEmpty()
        || !hash.equals(pod.annotation(TemplateHashes.WITHOUT_IMAGE))
        || running.isEmpty()) {
      return Optional.empty();
    }
    Pod patched =
        pod.pod()
            .edit()
            .editMetadata()
            .addToLabels(FleetPod.REVISION_LABEL, revision)
            .addToAnnotations(REPLACED_CONTAINER, running.get())
            .endMetadata()
            .build();
    String image = applicationIn(template.getSpec()).getImage();
    if (image.equals(applicationIn(patched.getSpec()).getImage())) {
      // Someone else has changed the template, as `kubectl rollout restart` does.
      return Optional.empty();
    }
    applicationIn(patched.getSpec()).setImage(image);
    return Optional.of(patched);
  }

  private String annotation(String key) {
    return template.getMetadata().getAnnotations().getOrDefault(key, "");
  }

  private static Container applicationIn(PodSpec spec) {
    return spec.getContainers().stream()
        .filter(container -> container.getName().equals(ChildNames.APPLICATION_CONTAINER))
        .findAny()
        .orElseThrow();
  }
}
