package dev.shoal.operator.children;

import dev.shoal.crds.cluster.CacheCluster;
import io.fabric8.kubernetes.api.model.policy.v1.PodDisruptionBudget;
import io.fabric8.kubernetes.api.model.policy.v1.PodDisruptionBudgetBuilder;

/** Guards the fleet pods from evictions. */
final class DisruptionBudget {
  private DisruptionBudget() {}

  /** One pod at a time, which a fleet of any size can meet. */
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
