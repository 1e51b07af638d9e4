package dev.shoal.operator.children;

import dev.shoal.crds.cluster.CacheCluster;
import io.fabric8.kubernetes.api.model.policy.v1.PodDisruptionBudget;
import io.fabric8.kubernetes.api.model.policy.v1.PodDisruptionBudgetBuilder;

/** Builds the PodDisruptionBudget of the fleet pods. */
final class DisruptionBudget {
  private DisruptionBudget() {}

  /**
   * Allows one pod to be evicted at a time, so that even a fleet of one pod does not block a node
   * drain.
   */
  static PodDisruptionBudget of(CacheCluster cluster) {
    ChildNames names = ChildNames.of(cluster);
    return new PodDisruptionBudgetBuilder()
        .withMetadata(ChildOwnership.metadata(cluster, names.cluster()))
        .withNewSpec()
        .withNewMaxUnavailable(1)
        .withUnhealthyPodEvictionPolicy("AlwaysAllow")
        .withNewSelector()
        .withMatchLabels(PodComponent.FLEET.selector(names))
        .endSelector()
        .endSpec()
        .build();
  }
}
