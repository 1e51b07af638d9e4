package dev.shoal.node.cores;

import dev.shoal.fleet.v1.Pinning;
import java.util.List;

/**
 * Whether to pin the event loops to CPUs. The values are those of a CacheCluster's {@code
 * spec.node.pinning}.
 */
public enum PinningPolicy {
  DISABLED,
  PREFERRED,
  /** A node that cannot be pinned is kept out of service. */
  REQUIRED;

  /**
   * Decides whether and where to pin. It pins only if the container's CPUs look exclusive, because
   * in the shared pool pinning would tie a loop to a CPU that other pods use.
   *
   * @param cores how many cores were asked for, or 0
   */
  Pinning decide(int cores, CpuTopology machine) {
    List<Integer> allowed = machine.allowed();
    int online = machine.online();
    if (cores == 0) {
      return unpinned(
          "NoCoresRequested", "One unpinned loop shares the CPUs. Set spec.node.cores to pin.");
    }
    if (this == DISABLED) {
      return unpinned("Disabled", "spec.node.pinning is Disabled.");
    }
    if (allowed.isEmpty()) {
      return unpinned("Unsupported", "Loops can be pinned on Linux only.");
    }
    if (allowed.size() != cores || cores == online) {
      return unpinned(
          "CoresShared",
          ("The node asked for %d of the machine's %d CPUs and may run on %d, so they are not its"
                  + " own. Run the kubelet with cpuManagerPolicy: static, and give every container"
                  + " of the pod requests equal to its limits.")
              .formatted(cores, online, allowed.size()));
    }
    return Pinning.newBuilder()
        .setPinned(true)
        .setRequired(this == REQUIRED)
        .setReason("Pinned")
        .setMessage(describe(machine))
        .addAllNumaNodes(machine.numaNodesInUse())
        .addAllCpus(allowed)
        .build();
  }

  Pinning unpinned(String reason, String message) {
    return Pinning.newBuilder()
        .setRequired(this == REQUIRED)
        .setReason(reason)
        .setMessage(message)
        .build();
  }

  private static String describe(CpuTopology machine) {
    List<Integer> nodes = machine.numaNodesInUse();
    String message =
        "Each loop has one of the CPUs %s to itself, on the NUMA nodes %s."
            .formatted(machine.allowed(), nodes);
    if (machine.sharesPhysicalCores()) {
      message +=
          " Other pods may use the other threads of their cores: the CPU manager's option full-pcpus-only prevents that.";
    }
    if (nodes.size() > 1) {
      message += " The kubelet's topologyManagerPolicy: single-numa-node would keep them on one.";
    }
    if (machine.hasSeveralNumaNodes() && !nodes.containsAll(machine.allowedMemory())) {
      message +=
          " Memory can spill to other NUMA nodes: the kubelet's memoryManagerPolicy: Static prevents that.";
    }
    return message;
  }
}
