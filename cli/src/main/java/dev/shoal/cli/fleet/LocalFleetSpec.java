package dev.shoal.cli.fleet;

import dev.shoal.cli.console.CommandFailure;
import dev.shoal.crds.cluster.CacheCluster;
import dev.shoal.crds.cluster.CacheClusterSpec;
import dev.shoal.crds.cluster.NodeSpec;
import dev.shoal.crds.manifest.InvalidManifestException;
import dev.shoal.crds.manifest.ManifestReader;
import java.util.List;

/**
 * The local fleet that is wanted.
 *
 * @param node the node settings to use in place of the spec's, since flags may override those
 * @param upstreams the application beside each node as host:port, or none for a cache tier
 */
public record LocalFleetSpec(
    String name, CacheClusterSpec spec, NodeSpec node, List<String> upstreams) {
  public LocalFleetSpec {
    upstreams = List.copyOf(upstreams);
    if (spec.replicas() == 0) {
      throw CommandFailure.badInput("spec.replicas is 0, so there is nothing to run. Raise it.");
    }
    if (!upstreams.isEmpty() && upstreams.size() != spec.replicas()) {
      throw CommandFailure.badInput(
          "spec.replicas is %d, but --upstream is given %d time(s). Give it once for each node."
              .formatted(spec.replicas(), upstreams.size()));
    }
  }

  public static LocalFleetSpec parse(String manifest, List<String> upstreams) {
    try {
      return of(ManifestReader.parse(manifest), upstreams);
    } catch (InvalidManifestException e) {
      throw CommandFailure.badInput(String.valueOf(e.getMessage()));
    }
  }

  static LocalFleetSpec of(CacheCluster cluster, List<String> upstreams) {
    CacheClusterSpec spec = cluster.getSpec();
    return new LocalFleetSpec(cluster.getMetadata().getName(), spec, spec.node(), upstreams);
  }

  LocalFleetSpec withCapacityItems(int items) {
    return new LocalFleetSpec(name, spec, node.withCapacityItems(items), upstreams);
  }
}
