package dev.shoal.node.cores;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The machine's CPUs and NUMA nodes, and which of them this process may use. On systems other than
 * Linux, everything is empty.
 *
 * @param allowed the CPUs that the calling thread may run on
 * @param online how many CPUs the machine has
 * @param allowedMemory the NUMA nodes that the process may take memory from
 * @param siblings for each allowed CPU, all the hardware threads of its core
 */
record CpuTopology(
    List<Integer> allowed,
    int online,
    List<Integer> allowedMemory,
    Map<Integer, Integer> numaNodeByCpu,
    Map<Integer, List<Integer>> siblings) {

  static CpuTopology ofThisMachine() {
    return read(Path.of("/"));
  }

  /** Reads the topology from the {@code proc} and {@code sys} directories under {@code root}. */
  static CpuTopology read(Path root) {
    Path status = root.resolve("proc/thread-self/status");
    Path system = root.resolve("sys/devices/system");
    List<Integer> allowed = list(status, "Cpus_allowed_list:");
    // NUMA node numbers can have gaps, and a NUMA node can have memory but no CPU.
    Map<Integer, Integer> numaNodeByCpu = new HashMap<>();
    for (int node : list(system.resolve("node/online"), "")) {
      list(system.resolve("node/node" + node + "/cpulist"), "")
          .forEach(cpu -> numaNodeByCpu.put(cpu, node));
    }
    Map<Integer, List<Integer>> siblings = new HashMap<>();
    for (int cpu : allowed) {
      siblings.put(
          cpu, list(system.resolve("cpu/cpu" + cpu + "/topology/thread_siblings_list"), ""));
    }
    return new CpuTopology(
        allowed,
        list(system.resolve("cpu/online"), "").size(),
        list(status, "Mems_allowed_list:"),
        numaNodeByCpu,
        siblings);
  }

  /** Returns the CPU's NUMA node, or 0 on a kernel without NUMA support. */
  int numaNodeOf(int cpu) {
    return numaNodeByCpu.getOrDefault(cpu, 0);
  }

  boolean hasSeveralNumaNodes() {
    return numaNodeByCpu.values().stream().distinct().count() > 1;
  }

  List<Integer> numaNodesInUse() {
    return allowed.stream().map(this::numaNodeOf).distinct().sorted().toList();
  }

  /** Whether some allowed CPU is a hardware thread of a core that others may use too. */
  boolean sharesPhysicalCores() {
    return siblings.values().stream().anyMatch(threads -> !allowed.containsAll(threads));
  }

  /** Reads a set in the kernel's form, such as {@code 0-2,8}, from the line with the prefix. */
  private static List<Integer> list(Path file, String prefix) {
    List<Integer> numbers = new ArrayList<>();
    for (String line : lines(file)) {
      if (line.startsWith(prefix) && !line.substring(prefix.length()).isBlank()) {
        for (String range : line.substring(prefix.length()).strip().split(",")) {
          String[] ends = range.split("-");
          int last = Integer.parseInt(ends[ends.length - 1]);
          for (int number = Integer.parseInt(ends[0]); number <= last; number++) {
            numbers.add(number);
          }
        }
      }
    }
    return numbers;
  }

  private static List<String> lines(Path file) {
    try {
      return Files.readAllLines(file);
    } catch (IOException notOnThisSystem) {
      return List.of();
    }
  }
}
