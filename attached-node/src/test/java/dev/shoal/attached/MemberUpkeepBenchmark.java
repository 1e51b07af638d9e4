package dev.shoal.attached;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.CacheGrpc;
import dev.shoal.cache.v1.SetRequest;
import dev.shoal.node.CacheNodeCommand;
import dev.shoal.protocol.pod.Listener;
import dev.shoal.protocol.pod.NodeMemoryBudget;
import dev.shoal.runtime.tls.CertificateRole;
import java.io.IOException;
import java.net.ServerSocket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Prints the heap and the CPU time that each attached node costs a member. The member is a process
 * of its own, and all connections use TLS. {@code make bench BENCH=scale} runs this.
 */
class MemberUpkeepBenchmark {
  private static final int FEW = 2;
  private static final int MANY = 10;
  private static final int KEYS = 10_000;
  private static final long MEMORY = 1L << 30;
  private static final Path JDK_TOOLS = Path.of(System.getProperty("java.home"), "bin");

  private record Upkeep(long heapBytes, double cores) {}

  @Test
  void measure(@TempDir Path directory) throws Exception {
    int port;
    try (ServerSocket free = new ServerSocket(0)) {
      port = free.getLocalPort();
    }
    try (TlsFleet fleet = new TlsFleet(directory)) {
      Process member = startMember(fleet, directory, port);
      try {
        fleet.useMember(port);
        attach(fleet, 0, FEW);
        Upkeep few = upkeepOf(member);
        attach(fleet, FEW, MANY);
        Upkeep many = upkeepOf(member);
        long heapEach = (many.heapBytes() - few.heapBytes()) / (MANY - FEW);
        System.out.printf(
            "%d attached nodes: %s%n%d attached nodes: %s%nEach takes %d KiB of a member's heap.%n",
            FEW, few, MANY, many, heapEach >> 10);
        assertThat(heapEach).isBetween(1L, NodeMemoryBudget.HEAP_BYTES_PER_ATTACHED_NODE);
      } finally {
        member.destroyForcibly().waitFor();
      }
    }
  }

  private static Process startMember(TlsFleet fleet, Path directory, int port) throws IOException {
    List<String> command = new ArrayList<>(List.of(JDK_TOOLS.resolve("java").toString()));
    command.addAll(NodeMemoryBudget.of(MEMORY).jvmFlags());
    command.addAll(
        List.of(
            "--enable-native-access=ALL-UNNAMED",
            // Otherwise a full collection leaves dead objects in place, which would be counted.
            "-XX:MarkSweepAlwaysCompactCount=1",
            "-cp",
            System.getProperty("java.class.path"),
            CacheNodeCommand.class.getName(),
            "--name=member",
            "--listen=" + TlsFleet.HOST,
            "--grpc-port=" + port,
            "--admin-port=0",
            "--memcached-port=0",
            "--memory=" + MEMORY,
            "--jit-warm-up=0",
            "--data-dir=" + directory.resolve("member"),
            "--tls-dir=" + fleet.certificateFolder("member", CertificateRole.NODE)));
    return new ProcessBuilder(command)
        .redirectErrorStream(true)
        .redirectOutput(directory.resolve("member.log").toFile())
        .start();
  }

  /** Each node writes keys in most slots, which opens its connections and fills the directory. */
  private static void attach(TlsFleet fleet, int from, int to) throws IOException {
    List<AttachedNodeServer> nodes = new ArrayList<>();
    for (int number = from; number < to; number++) {
      nodes.add(fleet.start("pod-" + number, fleet.memberAddress()));
      fleet.list("pod-" + number, "web", nodes.getLast());
    }
    fleet.awaitServing(to);
    for (AttachedNodeServer node : nodes) {
      int port = node.port(Listener.CACHE_GRPC);
      CacheGrpc.CacheBlockingStub cache = fleet.cacheAt(port);
      for (int first = 0; first < KEYS; first += 1000) {
        SetRequest.Builder set = SetRequest.newBuilder();
        IntStream.range(first, first + 1000)
            .forEach(
                key -> set.addEntriesBuilder().setKey(ByteString.copyFromUtf8(port + "-" + key)));
        await()
            .pollDelay(Duration.ZERO)
            .atMost(Duration.ofMinutes(1))
            .ignoreExceptions()
            .until(() -> cache.set(set.build()).getStoredCount() > 0);
      }
    }
  }

  private static Upkeep upkeepOf(Process member) throws Exception {
    // The connections on which calls were passed on close after half a minute.
    Thread.sleep(Duration.ofSeconds(35));
    Duration watched = Duration.ofSeconds(10);
    Duration before = member.info().totalCpuDuration().orElseThrow();
    Thread.sleep(watched);
    Duration used = member.info().totalCpuDuration().orElseThrow().minus(before);
    // The histogram counts what is live after a full collection, and ends with the total bytes.
    Process histogram =
        new ProcessBuilder(
                JDK_TOOLS.resolve("jcmd").toString(),
                Long.toString(member.pid()),
                "GC.class_histogram")
            .start();
    String text =
        new String(histogram.getInputStream().readAllBytes(), StandardCharsets.UTF_8).strip();

    return new Upkeep(
        Long.parseLong(text.substring(text.lastIndexOf(' ') + 1)),
        (double) used.toNanos() / watched.toNanos());
  }
}
