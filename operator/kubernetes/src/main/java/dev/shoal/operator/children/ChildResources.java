package dev.shoal.operator.children;

import dev.shoal.crds.cluster.CacheCluster;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.apps.Deployment;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicy;
import io.fabric8.kubernetes.api.model.policy.v1.PodDisruptionBudget;
import java.util.List;

/** Builds the Kubernetes objects that a CacheCluster's spec calls for. */
public final class ChildResources {
  /** The kinds that {@link #of} returns. */
  public static final List<Class<? extends HasMetadata>> KINDS =
      List.of(
          Service.class,
          NetworkPolicy.class,
          PodDisruptionBudget.class,
          Deployment.class,
          StatefulSet.class);

  private ChildResources() {}

  /**
   * Builds them in the order in which to apply them.
   *
   * @param replicas how many fleet pods to keep, which is more than the spec's while some drain
   */
  public static List<HasMetadata> of(
      CacheCluster cluster, ShoalImage image, String operatorNamespace, int replicas) {
    NetworkPolicies network = new NetworkPolicies(cluster, operatorNamespace);
    return List.of(
        FleetServices.front(cluster),
        FleetServices.nodes(cluster),
        FleetServices.analyzer(cluster),
        FleetServices.analyzerPeers(cluster),
        network.fleet(),
        network.analyzer(),
        DisruptionBudget.of(cluster),
        AnalyzerDeployment.of(cluster, image, replicas > 0),
        FleetStatefulSet.of(cluster, image, replicas));
  }
}
