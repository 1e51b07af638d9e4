package dev.shoal.bench.planning;

import dev.shoal.cache.v1.Outcome;
import dev.shoal.fleet.v1.AnalyzerOrders;
import dev.shoal.fleet.v1.AnalyzerStatus;
import dev.shoal.fleet.v1.NodeReport;
import dev.shoal.fleet.v1.PlanChunk;
import dev.shoal.fleet.v1.Proposal;
import dev.shoal.fleet.v1.Usage;
import dev.shoal.node.tracking.AccessTracker;
import dev.shoal.node.tracking.CallReadSet;
import dev.shoal.protocol.hashing.WireHashes;
import dev.shoal.protocol.routing.PlanTable;
import dev.shoal.protocol.routing.PlanTransfer;
import java.time.Duration;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Has growing fleets report to a real analyzer. Each node is the real tracker under 4,000 requests
 * a second. The workload grows with the fleet: each node brings some request types, each of which
 * reads 20 objects from a set of 100 that it shares with 19 others.
 */
final class ReportIntakeBenchmark {
  private static final Duration WINDOW = Duration.ofSeconds(20);
  private static final Duration ROUND = Duration.ofMillis(500);
  private static final int REQUESTS_PER_ROUND = 2000;
  private static final int MAX_WINDOWS = 3;
  private static final int TYPES_PER_SET = 20;
  private static final int SET_OBJECTS = 100;
  private static final int READS = 20;

  private final SplittableRandom random = new SplittableRandom(1);
  private final CallReadSet call = new CallReadSet(READS);
  private final List<String> names;
  private final List<AccessTracker> trackers;
  private final int typesPerNode;
  private long bytes;

  private ReportIntakeBenchmark(int nodes, int typesPerNode) {
    this.typesPerNode = typesPerNode;
    names = IntStream.range(0, nodes).mapToObj(node -> "node-" + node).toList();
    trackers = Stream.generate(AccessTracker::new).limit(nodes).toList();
  }

  static void run(List<Integer> sizes, int typesPerNode) throws InterruptedException {
    System.out.println(
        "| nodes | objects | intake, MB a second | analyzer's cores | its MiB | seconds to a plan | predicted local | routes | placements | KB of the plan |");
    for (int nodes : sizes) {
      try (StandaloneAnalyzer analyzer = new StandaloneAnalyzer()) {
        new ReportIntakeBenchmark(nodes, typesPerNode).measure(analyzer);
      }
    }
  }

  /**
   * Sends reports for one whole window, and for up to three windows if no plan has been proposed
   * yet.
   */
  private void measure(StandaloneAnalyzer analyzer) throws InterruptedException {
    AnalyzerOrders orders = StandaloneAnalyzer.orders(names, WINDOW);
    AnalyzerStatus status = analyzer.calls.sync(orders);
    double cpu = analyzer.server.cpuSeconds();
    long start = System.nanoTime();
    double seconds = 0;
    double untilPlan = 0;
    for (int round = 1;
        seconds < WINDOW.toSeconds() * (status.hasProposal() ? 1 : MAX_WINDOWS);
        round++) {
      IntStream.range(0, names.size()).forEach(node -> serveAndReport(node, analyzer));
      Thread.sleep(ROUND.multipliedBy(round).minusNanos(System.nanoTime() - start));
      seconds = (System.nanoTime() - start) / 1e9;
      untilPlan = status.hasProposal() ? untilPlan : seconds;
      status = analyzer.calls.sync(orders);
    }
    System.out.printf(
        "| %d | %,d | %.1f | %.2f | %d | %s |%n",
        names.size(),
        names.size() * objectsPerNode(),
        bytes / seconds / 1e6,
        (analyzer.server.cpuSeconds() - cpu) / seconds,
        analyzer.residentMebibytes(),
        status.hasProposal()
            ? describe(status.getProposal(), untilPlan, analyzer)
            : "no plan | | | |");
  }

  private static String describe(Proposal proposal, double seconds, StandaloneAnalyzer analyzer) {
    PlanTable plan = PlanTransfer.fetch(analyzer.channel, proposal.getNumber());
    return "%.0f | %.0f%% | %,d | %,d | %,d"
        .formatted(
            seconds,
            100 * proposal.getPredicted().getLocal(),
            proposal.getRoutes(),
            proposal.getPlacements(),
            plan.toChunks().stream().mapToInt(PlanChunk::getSerializedSize).sum() / 1000);
  }

  private int objectsPerNode() {
    return typesPerNode * SET_OBJECTS / TYPES_PER_SET;
  }

  private void serveAndReport(int node, StandaloneAnalyzer analyzer) {
    AccessTracker tracker = trackers.get(node);
    for (int request = 0; request < REQUESTS_PER_ROUND; request++) {
      // Without a plan, request types are spread over the nodes by hash, so each node sees types
      // from every set.
      int type = random.nextInt(typesPerNode) * names.size() + node;
      call.begin("GET /page/" + type);
      for (int read = 0; read < READS; read++) {
        int object = type / TYPES_PER_SET * SET_OBJECTS + (type * 5 + read) % SET_OBJECTS;
        call.add(WireHashes.mix(object + 1L), 120, Outcome.OUTCOME_REMOTE);
      }
      tracker.read(call);
    }
    NodeReport report =
        tracker
            .report()
            .setName(names.get(node))
            .setUsage(Usage.newBuilder().setCapacityItems(objectsPerNode() * 3L / 2))
            .build();
    bytes += report.getSerializedSize();
    tracker.follow(analyzer.calls.report(report));
  }
}
