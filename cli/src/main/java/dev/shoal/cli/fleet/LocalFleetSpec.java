package dev.shoal.cli.fleet;

import dev.shoal.cli.console.CommandFailure;
import dev.shoal.crds.cluster.AttachSpec;
import dev.shoal.crds.cluster.CacheCluster;
import dev.shoal.crds.cluster.CacheClusterSpec;
import dev.shoal.crds.cluster.ConsistencySpec;
import dev.shoal.crds.cluster.NodeSpec;
import dev.shoal.crds.manifest.InvalidManifestException;
import dev.shoal.crds.manifest.ManifestReader;
import dev.shoal.protocol.limits.CacheApiLimits;
import java.util.List;

/**
 * The local fleet that is wanted.
 *
 * @param node the node settings to use in place of the spec's, since flags may override those
 * @param attach the settings of attached nodes, which flags may override too
 * @param attachedNodes how many attached nodes to run
 * @param upstreams the applications as host:port, or none for a cache tier. There is one beside
 *     each attached node if there are any, and otherwise one beside each node.
 */
public record LocalFleetSpec(
    String name,
    CacheClusterSpec spec,
    NodeSpec node,
    AttachSpec attach,
    int attachedNodes,
    List<String> upstreams) {
  public LocalFleetSpec {
    upstreams = List.copyOf(upstreams);
    if (spec.replicas() == 0) {
      throw CommandFailure.badInput("spec.replicas is 0, so there is nothing to run. Raise it.");
    }
    if (attachedNodes < 0 || attachedNodes > CacheApiLimits.POOL_NODES) {
      throw CommandFailure.badInput(
          "--attached is %d. Give a number from 0 to %d."
              .formatted(attachedNodes, CacheApiLimits.POOL_NODES));
    }
    if (attachedNodes > 0 && spec.consistency().mode() == ConsistencySpec.Mode.SNAPSHOT) {
      throw CommandFailure.badInput(
          "attached nodes do not work in Snapshot mode. Leave out --attached, or choose the mode Strong or Eventual.");
    }
    if (attachedNodes > 0 && !upstreams.isEmpty() && upstreams.size() != attachedNodes) {
      throw CommandFailure.badInput(
          "--attached is %d, but --upstream is given %d time(s). Give it once for each attached node."
              .formatted(attachedNodes, upstreams.size()));
    }
    if (attachedNodes == 0 && !upstreams.isEmpty() && upstreams.size() != spec.replicas()) {
      throw CommandFailure.badInput(
          "spec.replicas is %d, but --upstream is given %d time(s). Give it once for each node."
              .formatted(spec.replicas(), upstreams.size()));
    }
  }

  public static LocalFleetSpec parse(String manifest, List<String> upstreams) {
    try {
      return of(ManifestReader.parse(manifest), 0, upstreams);
    } catch (InvalidManifestException e) {
      throw CommandFailure.badInput(String.valueOf(e.getMessage()));
    }
  }

  static LocalFleetSpec of(CacheCluster cluster, int attachedNodes, List<String> upstreams) {
    CacheClusterSpec spec = cluster.getSpec();
    return new LocalFleetSpec(
        cluster.getMetadata().getName(),
        spec,
        spec.node(),
        spec.attachOrDefault(),
        attachedNodes,
        upstreams);
  }

  LocalFleetSpec withCapacityItems(int items) {
    AttachSpec limited =
        new AttachSpec(
            attach.memory(), attach.port(), items, attach.cpu(), attach.jitWarmUpSeconds());
    return new LocalFleetSpec(
        name, spec, node.withCapacityItems(items), limited, attachedNodes, upstreams);
  }
}
