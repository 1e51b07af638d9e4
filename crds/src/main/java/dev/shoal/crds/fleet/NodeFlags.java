package dev.shoal.crds.fleet;

import dev.shoal.crds.cluster.NodeSpec;
import java.util.ArrayList;
import java.util.List;

/** Puts a spec's node into the cache node's flags. Names and addresses are the caller's to add. */
public final class NodeFlags {
  private NodeFlags() {}

  public static List<String> of(NodeSpec node) {
    List<String> flags = new ArrayList<>();
    flags.add("--memory=" + node.memoryBytes());
    flags.add("--pinning=" + Choices.nameOf(node.pinning()));
    if (node.cores() != null) {
      flags.add("--cores=" + node.cores());
    }
    if (node.capacityItems() != null) {
      flags.add("--capacity-items=" + node.capacityItems());
    }
    return List.copyOf(flags);
  }
}
