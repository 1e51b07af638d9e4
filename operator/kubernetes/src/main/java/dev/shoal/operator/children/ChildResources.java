package dev.shoal.operator.children;

import dev.shoal.crds.cluster.CacheCluster;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.apps.Deployment;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicy;
import io.fabric8.kubernetes.api.model.policy.v1.PodDisruptionBudget;
import java.util.ArrayList;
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
      CacheCluster cluster, ShoalImage image, OperatorLocation operator, int replicas) {
    List<HasMetadata> children =
        new ArrayList<>(
            List.of(
                FleetServices.front(cluster),
                FleetServices.nodes(cluster),
                FleetServices.analyzer(cluster),
                FleetServices.analyzerPeers(cluster)));
    children.addAll(new NetworkPolicies(cluster, operator).all());
    children.add(DisruptionBudget.of(cluster));
    children.add(AnalyzerDeployment.of(cluster, image, replicas > 0));
    children.add(FleetStatefulSet.of(cluster, image, replicas));
    return children;
  }
}
