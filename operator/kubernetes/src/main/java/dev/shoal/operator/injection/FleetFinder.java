package dev.shoal.operator.injection;

import dev.shoal.crds.cluster.CacheCluster;
import dev.shoal.operator.children.ChildNames;
import dev.shoal.operator.injection.SidecarInjector.FleetLookup;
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
          .orElse(FleetLookup.ABSENT);
    } catch (KubernetesClientException e) {
      return FleetLookup.UNREADABLE;
    }
  }

  private static FleetLookup lookupOf(CacheCluster cluster) {
    if (!cluster.hasReadableSpec()) {
      return FleetLookup.UNREADABLE;
    }
    return cluster.getSpec().redis().enabled() ? FleetLookup.WITH_REDIS : FleetLookup.WITHOUT_REDIS;
  }
}
