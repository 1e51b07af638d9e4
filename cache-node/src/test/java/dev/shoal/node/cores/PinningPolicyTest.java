package dev.shoal.node.cores;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assumptions.assumeThat;

import dev.shoal.fleet.v1.Pinning;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** The NUMA layouts are those that lscpu has printed on real two-socket machines. */
class PinningPolicyTest {
  @TempDir Path root;

  @Test
  void pinsToTheContainersOwnCpusAndHasNoAdviceWhereTheKubeletDidItsPart() throws IOException {
    Pinning pinning = PinningPolicy.PREFERRED.decide(4, xeon("14-15,42-43", "1"));

    assertThat(pinning.getPinned()).isTrue();
    assertThat(pinning.getCpusList()).containsExactly(14, 15, 42, 43);
    assertThat(pinning.getNumaNodesList()).containsExactly(1);
    assertThat(pinning.getMessage()).endsWith("on the NUMA nodes [1].");
  }

  @Test
  void namesEachManagerThatTheKubeletLacks() throws IOException {
    assertThat(PinningPolicy.PREFERRED.decide(2, xeon("13-14", "0-1")).getMessage())
        .contains("NUMA nodes [0, 1]", "full-pcpus-only", "topologyManagerPolicy")
        .doesNotContain("memoryManagerPolicy");
    assertThat(PinningPolicy.PREFERRED.decide(2, xeon("1,29", "0-1")).getMessage())
        .contains("memoryManagerPolicy")
        .doesNotContain("full-pcpus-only", "topologyManagerPolicy");
  }

  @Test
  void readsSocketsWhoseCpusAlternate() throws IOException {
    CpuTopology machine =
        machine("0-127", "0-1", Map.of(0, everyOther(0), 1, everyOther(1)), "5,7", "1");

    assertThat(machine.online()).isEqualTo(128);
    assertThat(machine.numaNodesInUse()).containsExactly(1);
    assertThat(machine.numaNodeOf(6)).isZero();
  }

  @Test
  void readsNodesWithGapsInTheirNumbersAndNodesWithoutCpus() throws IOException {
    var power9 = Map.of(0, "0-63", 8, "64-127", 252, "", 253, "", 254, "", 255, "");

    CpuTopology machine = machine("0-127", "0,8,252-255", power9, "60-67", "0,8,252-255");

    assertThat(machine.numaNodesInUse()).containsExactly(0, 8);
  }

  @Test
  void doesNotPinInTheSharedPoolAndSaysWhatTheKubeletLacks() throws IOException {
    Pinning pinning = PinningPolicy.REQUIRED.decide(2, xeon("0-55", "0-1"));

    assertThat(pinning.getPinned()).isFalse();
    assertThat(pinning.getRequired()).isTrue();
    assertThat(pinning.getMessage()).contains("cpuManagerPolicy: static");
    assertThat(PinningPolicy.PREFERRED.decide(56, xeon("0-55", "0-1")).getReason())
        .isEqualTo("CoresShared");
  }

  @Test
  void givesAReasonForEveryOtherWayOfNotPinning() throws IOException {
    assertThat(PinningPolicy.PREFERRED.decide(1, CpuTopology.read(root)).getReason())
        .isEqualTo("Unsupported");
    assertThat(PinningPolicy.PREFERRED.decide(0, xeon("3", "0")).getReason())
        .isEqualTo("NoCoresRequested");
    assertThat(PinningPolicy.DISABLED.decide(1, xeon("3", "0")).getReason()).isEqualTo("Disabled");
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void theKernelConfinesAPinnedThread() {
    int cpu = CpuTopology.ofThisMachine().allowed().getLast();

    CompletableFuture<List<Integer>> allowed =
        CompletableFuture.supplyAsync(
            () ->
                CpuAffinity.pinThisThread(cpu) ? CpuTopology.ofThisMachine().allowed() : List.of(),
            task -> new Thread(task).start());

    assertThat(allowed.join()).containsExactly(cpu);
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void theKernelPrefersANumaNodeForMemoryWherePermitted() throws IOException {
    int node = CpuTopology.ofThisMachine().numaNodesInUse().getFirst();
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment memory = arena.allocate(1 << 20, 1 << 16);
      assertThat(CpuAffinity.prefer(memory, 1000)).isFalse();
      assumeThat(CpuAffinity.prefer(memory, node)).as("mbind is permitted").isTrue();

      assertThat(Files.readString(Path.of("/proc/self/numa_maps")))
          .contains(Long.toHexString(memory.address()) + " prefer:" + node);
    }
  }

  /** Two sockets of 14 cores, where CPU n and n + 28 are the threads of one core. */
  private CpuTopology xeon(String cpus, String memory) throws IOException {
    for (int cpu = 0; cpu < 56; cpu++) {
      String threads = cpu % 28 + "," + (cpu % 28 + 28);
      write("sys/devices/system/cpu/cpu" + cpu + "/topology/thread_siblings_list", threads);
    }
    return machine("0-55", "0-1", Map.of(0, "0-13,28-41", 1, "14-27,42-55"), cpus, memory);
  }

  private CpuTopology machine(
      String online, String nodes, Map<Integer, String> cpusOfNodes, String cpus, String memory)
      throws IOException {
    write("sys/devices/system/cpu/online", online);
    write("sys/devices/system/node/online", nodes);
    for (var node : cpusOfNodes.entrySet()) {
      write("sys/devices/system/node/node" + node.getKey() + "/cpulist", node.getValue());
    }
    write(
        "proc/thread-self/status",
        "Cpus_allowed:\tff\nCpus_allowed_list:\t" + cpus + "\nMems_allowed_list:\t" + memory);
    return CpuTopology.read(root);
  }

  private static String everyOther(int first) {
    return IntStream.range(0, 64).mapToObj(i -> "" + (first + 2 * i)).collect(joining(","));
  }

  private void write(String file, String text) throws IOException {
    Files.createDirectories(root.resolve(file).getParent());
    Files.writeString(root.resolve(file), text + "\n");
  }
}
