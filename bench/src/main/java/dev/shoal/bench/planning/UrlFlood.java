package dev.shoal.bench.planning;

import dev.shoal.bench.speed.Server;
import dev.shoal.bench.testbed.Commands;
import dev.shoal.fleet.v1.AnalyzerGrpc;
import dev.shoal.fleet.v1.AnalyzerOrders;
import dev.shoal.fleet.v1.Counters;
import dev.shoal.fleet.v1.Member;
import dev.shoal.fleet.v1.NodeReport;
import dev.shoal.fleet.v1.PlanningSettings;
import dev.shoal.fleet.v1.Usage;
import dev.shoal.protocol.hashing.Hashes;
import dev.shoal.protocol.transport.Grpc;
import io.grpc.ManagedChannel;
import java.time.Duration;
import java.util.List;

/**
 * Reports ten million different URLs to a real analyzer, which has the heap that its pod gives it.
 */
final class UrlFlood {
  private static final int URLS = 10_000_000;
  private static final int URLS_PER_REPORT = 5000;
  private static final List<String> NODES = List.of("a", "b");

  private UrlFlood() {}

  static void run() {
    int port = Server.freePort();
    List<String> flags =
        List.of(
            "-Xmx320m",
            "-XX:+UseSerialGC",
            "-XX:+ExitOnOutOfMemoryError",
            "--sun-misc-unsafe-memory-access=allow",
            "-Dshoal.grpc-port=" + port,
            "-Dshoal.http-port=" + Server.freePort(),
            "-Dshoal.hazelcast-port=" + Server.freePort());
    Process process =
        Commands.java("analyzer", List.of(), flags, "analyzer/quarkus-run.jar", List.of());
    try (Server analyzer = new Server("the analyzer", process, port)) {
      ManagedChannel channel = Grpc.channel(Grpc.address("127.0.0.1", analyzer.port())).build();
      var calls = AnalyzerGrpc.newBlockingStub(channel).withDeadlineAfter(Duration.ofMinutes(15));
      int sent = 0;
      for (long round = 1; sent < URLS; round++) {
        calls.sync(orders());
        for (String node : NODES) {
          // As from a node, samples go only to an analyzer that has asked for them.
          if (calls.report(counters(node, round).build()).getFine()) {
            calls.report(withUrls(counters(node, round), sent));
            sent += URLS_PER_REPORT;
            if (sent % (URLS / 5) == 0) {
              System.out.printf(
                  "%,d URLs: %d MiB resident%n", sent, Commands.residentBytes(process) >> 20);
            }
          }
        }
      }
      channel.shutdownNow();
    }
  }

  /** The window outlasts the run, so that all of the URLs fall in one. */
  private static AnalyzerOrders orders() {
    AnalyzerOrders.Builder orders = AnalyzerOrders.newBuilder();
    for (String node : NODES) {
      orders
          .getViewBuilder()
          .setNumber(1)
          .addMembers(
              Member.newBuilder()
                  .setId(NODES.indexOf(node) + 1)
                  .setName(node)
                  .setHttpAddress("application:80"));
    }
    PlanningSettings.Builder settings =
        PlanningSettings.newBuilder().setStrategy("Auto").setReplication("CostBased");
    return orders
        .setSettings(
            settings.setWindowMillis(Duration.ofHours(1).toMillis()).setDriftThresholdPercent(10))
        .build();
  }

  private static NodeReport.Builder counters(String node, long round) {
    long reads = round * URLS_PER_REPORT;
    return NodeReport.newBuilder()
        .setName(node)
        .setCounters(Counters.newBuilder().setLocalReads(reads).setRemoteReads(reads))
        .setUsage(Usage.newBuilder().setCapacityItems(100_000));
  }

  private static NodeReport withUrls(NodeReport.Builder report, int first) {
    for (int i = first; i < first + URLS_PER_REPORT; i++) {
      String url = "GET /search?query=" + i;
      var sample =
          report.addRequestsBuilder().setName(url).setRequestType(Hashes.ofRequestType(url));
      sample.setCalls(1).addKeys(Hashes.mix(i + 1L)).addReads(1).addSizes(100);
      sample.addKeys(1 + i % 1000).addReads(1).addSizes(100);
    }
    return report.build();
  }
}
