package dev.shoal.spec;

import dev.shoal.crds.cluster.AttachSpec;
import dev.shoal.crds.cluster.ConsistencySpec;
import dev.shoal.crds.cluster.NodeSpec;
import dev.shoal.crds.cluster.SpecEnumNames;
import java.util.ArrayList;
import java.util.List;

/** Converts a spec to the cache node's flags. The caller adds the node's name and addresses. */
public final class NodeFlags {
  private NodeFlags() {}

  public static List<String> of(NodeSpec node, ConsistencySpec consistency) {
    List<String> flags = new ArrayList<>();
    flags.add("--memory=" + node.memoryBytes());
    flags.add("--pinning=" + SpecEnumNames.nameOf(node.pinning()));
    if (node.cores() != null) {
      flags.add("--cores=" + node.cores());
    }
    if (node.capacityItems() != null) {
      flags.add("--capacity-items=" + node.capacityItems());
    }
    if (consistency.mode() == ConsistencySpec.Mode.SNAPSHOT) {
      flags.add("--snapshot=" + SpecEnumNames.nameOf(consistency.invalidation()));
    }
    return List.copyOf(flags);
  }

  public static List<String> ofAttached(AttachSpec attach) {
    List<String> flags = new ArrayList<>();
    flags.add("--memory=" + attach.memoryBytes());
    if (attach.capacityItems() != null) {
      flags.add("--capacity-items=" + attach.capacityItems());
    }
    if (attach.jitWarmUpSeconds() != null) {
      flags.add("--jit-warm-up=" + attach.jitWarmUpSeconds());
    }
    return List.copyOf(flags);
  }
}
