package dev.shoal.operator.apiserver;

import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.client.KubernetesClient;

/** Deletes pods for their StatefulSet to replace. */
public final class PodRestarts {
  private PodRestarts() {}

  /** Only the pod as it was seen is deleted, never a successor under its name. */
  public static void delete(KubernetesClient client, Pod pod) {
    WriteConflicts.unlessLost(() ->
        client.resource(pod).lockResourceVersion(pod.getMetadata().getResourceVersion()).delete());
  }
}
