package dev.shoal.node.cores;

import dev.shoal.fleet.v1.Pinning;
import java.util.ArrayList;
import java.util.List;

/** Whether to pin loops to CPUs. The names are those of the CacheCluster. */
public enum PinningPolicy {
  DISABLED,
  PREFERRED,
  /** A node that cannot be pinned is kept out of service. */
  REQUIRED;

  /**
   * Pins only where the CPUs look exclusive: in the shared pool it would tie a loop to a CPU that
   * others are using.
   *
   * @param cores how many were asked for, or 0
   * @param allowed the CPUs that the process may run on, or none where that is unknown
   * @param online how many the machine has
   */
  Pinning decide(int cores, List<Integer> allowed, int online) {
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
        .setMessage("Each loop has one of the CPUs " + allowed + " to itself.")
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

  /** Reads the kernel's form of a set of CPUs, such as {@code 0-2,8}. */
  static List<Integer> parseCpuList(String text) {
    List<Integer> cpus = new ArrayList<>();
    for (String range : text.strip().split(",")) {
      String[] ends = range.split("-");
      for (int cpu = Integer.parseInt(ends[0]);
          cpu <= Integer.parseInt(ends[ends.length - 1]);
          cpu++) {
        cpus.add(cpu);
      }
    }
    return cpus;
  }
}
