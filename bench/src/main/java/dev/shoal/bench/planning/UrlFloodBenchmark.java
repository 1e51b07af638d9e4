package dev.shoal.bench.planning;

import dev.shoal.fleet.v1.AnalyzerOrders;
import dev.shoal.fleet.v1.Counters;
import dev.shoal.fleet.v1.NodeReport;
import dev.shoal.fleet.v1.Usage;
import dev.shoal.protocol.hashing.WireHashes;
import java.time.Duration;
import java.util.List;

/**
 * Reports ten million different URLs to a real analyzer, which has the heap that its pod gives it.
 */
final class UrlFloodBenchmark {
  private static final int URLS = 10_000_000;
  private static final int URLS_PER_REPORT = 5000;
  private static final List<String> NODES = List.of("a", "b");

  private UrlFloodBenchmark() {}

  static void run() {
    // The window outlasts the run, so that all of the URLs fall in one.
    AnalyzerOrders orders = StandaloneAnalyzer.orders(NODES, Duration.ofHours(1));
    try (StandaloneAnalyzer analyzer =
        new StandaloneAnalyzer(StandaloneAnalyzer.DEFAULT_LIMIT_MEBIBYTES)) {
      var calls = analyzer.calls;
      int sent = 0;
      for (long round = 1; sent < URLS; round++) {
        calls.sync(orders);
        for (String node : NODES) {
          // Like a real node, send samples only once the analyzer has asked for them.
          if (calls.report(counters(node, round).build()).getFine()) {
            calls.report(withUrls(counters(node, round), sent));
            sent += URLS_PER_REPORT;
            if (sent % (URLS / 5) == 0) {
              System.out.printf("%,d URLs: %d MiB resident%n", sent, analyzer.residentMebibytes());
            }
          }
        }
      }
    }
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
          report.addRequestsBuilder().setName(url).setRequestType(WireHashes.ofRequestType(url));
      sample.setCalls(1).addKeys(WireHashes.mix(i + 1L)).addReads(1).addSizes(100);
      sample.addKeys(1 + i % 1000).addReads(1).addSizes(100);
    }
    return report.build();
  }
}
