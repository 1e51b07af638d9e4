package dev.shoal.bench.planning;

import dev.shoal.bench.speed.ServerProcess;
import dev.shoal.bench.testbed.BenchEnvironment;
import dev.shoal.fleet.v1.AnalyzerGrpc;
import dev.shoal.fleet.v1.AnalyzerOrders;
import dev.shoal.launcher.ChildProcess;
import dev.shoal.launcher.ControlPolicy;
import dev.shoal.launcher.FleetLauncher;
import dev.shoal.launcher.ListenerPorts;
import dev.shoal.protocol.pod.Listener;
import dev.shoal.runtime.grpc.GrpcTransport;
import io.grpc.ManagedChannel;
import java.time.Duration;
import java.util.List;

/**
 * A real analyzer with the heap that it has in its pod. The benchmark takes the part of the nodes
 * and of fleet control.
 */
final class StandaloneAnalyzer implements AutoCloseable {
  static final int DEFAULT_LIMIT_MEBIBYTES = 640;

  /** What a pod keeps of its limit for the JVM itself. */
  private static final int NON_HEAP_MEBIBYTES = 320;

  final ServerProcess server;
  final ManagedChannel channel;
  final AnalyzerGrpc.AnalyzerBlockingStub calls;
  private final FleetLauncher launcher = BenchEnvironment.newLauncher("shoal");

  StandaloneAnalyzer(int limitMebibytes) {
    List<String> jvmFlags =
        List.of(
            "-Xmx" + (limitMebibytes - NON_HEAP_MEBIBYTES) + "m",
            "-XX:+UseSerialGC",
            "-XX:+ExitOnOutOfMemoryError");
    ListenerPorts ports = ListenerPorts.free(Listener.OF_ANALYZER);
    ChildProcess process =
        launcher.startAnalyzer(
            ports, BenchEnvironment.INSTALLATION.analyzer().plusJvmFlags(jvmFlags));
    server = new ServerProcess("the analyzer", process, ports.port(Listener.ANALYZER_GRPC));
    channel = GrpcTransport.channel(ports.address(Listener.ANALYZER_GRPC)).build();
    calls = AnalyzerGrpc.newBlockingStub(channel).withDeadlineAfter(Duration.ofHours(2));
  }

  static AnalyzerOrders orders(List<String> nodes, Duration window) {
    AnalyzerOrders.Builder orders = AnalyzerOrders.newBuilder();
    for (String node : nodes) {
      orders
          .getViewBuilder()
          .setNumber(1)
          .addMembersBuilder()
          .setId(nodes.indexOf(node) + 1)
          .setName(node)
          .setHttpAddress("application:80");
    }
    return orders.setSettings(ControlPolicy.planning("Auto", window)).build();
  }

  long residentMebibytes() {
    return server.process().residentBytes() >> 20;
  }

  @Override
  public void close() {
    channel.shutdownNow();
    launcher.close();
  }
}
