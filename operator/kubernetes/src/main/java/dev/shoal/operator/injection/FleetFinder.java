package dev.shoal.operator.injection;

import dev.shoal.crds.cluster.CacheCluster;
import dev.shoal.operator.children.ChildNames;
import io.fabric8.kubernetes.client.KubernetesClientException;
import java.util.Optional;
import java.util.function.Function;

/**
 * Looks up the CacheCluster that a pod names. It asks the API server only if the watch does not
 * have the CacheCluster, which may have been created a moment before the pod.
 */
record FleetFinder(
    Function<ChildNames, Optional<CacheCluster>> watch,
    Function<ChildNames, Optional<CacheCluster>> apiServer) {

  FleetLookup lookUp(ChildNames fleet) {
    try {
      return watch
          .apply(fleet)
          .or(() -> apiServer.apply(fleet))
          .map(FleetFinder::lookupOf)
          .orElseGet(FleetLookup.Absent::new);
    } catch (KubernetesClientException e) {
      return new FleetLookup.Unreadable();
    }
  }

  private static FleetLookup lookupOf(CacheCluster cluster) {
    return cluster.hasReadableSpec()
        ? new FleetLookup.Found(cluster.getSpec())
        : new FleetLookup.Unreadable();
  }
}
