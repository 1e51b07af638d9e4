package dev.shoal.bench.planning;

import dev.shoal.bench.speed.ServerProcess;
import dev.shoal.bench.testbed.SystemCommands;
import dev.shoal.fleet.v1.AnalyzerGrpc;
import dev.shoal.fleet.v1.AnalyzerOrders;
import dev.shoal.runtime.grpc.GrpcTransport;
import io.grpc.ManagedChannel;
import java.time.Duration;
import java.util.List;

/** A real analyzer with the heap that its pod gives it, whose nodes and control are played here. */
final class StandaloneAnalyzer implements AutoCloseable {
  final ServerProcess server;
  final ManagedChannel channel;
  final AnalyzerGrpc.AnalyzerBlockingStub calls;

  StandaloneAnalyzer() {
    int port = ServerProcess.freePort();
    List<String> flags =
        List.of(
            "-Xmx320m",
            "-XX:+UseSerialGC",
            "-XX:+ExitOnOutOfMemoryError",
            "--sun-misc-unsafe-memory-access=allow",
            "-Dshoal.grpc-port=" + port,
            "-Dshoal.http-port=" + ServerProcess.freePort(),
            "-Dshoal.hazelcast-port=" + ServerProcess.freePort());
    Process process =
        SystemCommands.java("analyzer", List.of(), flags, "analyzer/quarkus-run.jar", List.of());
    server = new ServerProcess("the analyzer", process, port);
    channel = GrpcTransport.channel(GrpcTransport.address("127.0.0.1", port)).build();
    calls = AnalyzerGrpc.newBlockingStub(channel).withDeadlineAfter(Duration.ofMinutes(15));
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
    orders
        .getSettingsBuilder()
        .setStrategy("Auto")
        .setReplication("CostBased")
        .setWindowMillis(window.toMillis())
        .setDriftThresholdPercent(10);
    return orders.build();
  }

  long residentMebibytes() {
    return SystemCommands.residentBytes(server.process()) >> 20;
  }

  @Override
  public void close() {
    channel.shutdownNow();
    server.close();
  }
}
