package dev.shoal.operator.apiserver;

import io.fabric8.kubernetes.api.model.ContainerBuilder;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.PodBuilder;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.dsl.base.PatchContext;
import io.fabric8.kubernetes.client.dsl.base.PatchType;

/** Deletes pods for their StatefulSet to replace, or changes their image in place. */
public final class PodRestarts {
  private PodRestarts() {}

  /**
   * Deletes the pod only if it has not changed since it was read, so that a new pod with the same
   * name is never deleted in its place.
   */
  public static void delete(KubernetesClient client, Pod pod) {
    WriteConflicts.unlessLost(() ->
        client.resource(pod).lockResourceVersion(pod.getMetadata().getResourceVersion()).delete());
  }

  /**
   * Writes the pod's labels, annotations and application image, unless the pod has changed since it
   * was read. It sends a patch, because a whole pod would lack the fields that this release does
   * not know.
   */
  public static void patchImage(KubernetesClient client, Pod pod) {
    Pod patch =
        new PodBuilder()
            .withNewMetadata()
            .withResourceVersion(pod.getMetadata().getResourceVersion())
            .withLabels(pod.getMetadata().getLabels())
            .withAnnotations(pod.getMetadata().getAnnotations())
            .endMetadata()
            .withNewSpec()
            .withContainers(
                pod.getSpec().getContainers().stream()
                    .map(container ->
                        new ContainerBuilder()
                            .withName(container.getName())
                            .withImage(container.getImage())
                            .build())
                    .toList())
            .endSpec()
            .build();
    WriteConflicts.unlessLost(() ->
        client
            .resource(pod)
            .patch(
                PatchContext.of(PatchType.STRATEGIC_MERGE),
                client.getKubernetesSerialization().asJson(patch)));
  }
}
