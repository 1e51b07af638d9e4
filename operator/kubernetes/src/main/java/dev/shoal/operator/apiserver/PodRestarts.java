package dev.shoal.operator.apiserver;

import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.client.KubernetesClient;

/** Deletes pods for their StatefulSet to replace. */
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
}
