package dev.shoal.bench.planning;

import com.google.common.collect.Lists;
import dev.shoal.bench.site.SiteModel;
import dev.shoal.bench.site.SiteTraffic;
import dev.shoal.fleet.v1.AnalyzerOrders;
import dev.shoal.fleet.v1.NodeReport;
import dev.shoal.fleet.v1.PlanChunk;
import dev.shoal.node.tracking.AccessTracker;
import dev.shoal.node.tracking.CallReadSet;
import dev.shoal.planner.model.PlanScore;
import dev.shoal.protocol.hashing.WireHashes;
import dev.shoal.protocol.routing.GroupTable;
import dev.shoal.protocol.routing.PlanChunks;
import dev.shoal.protocol.routing.PlanTable;
import dev.shoal.protocol.routing.PlanTable.Targets;
import dev.shoal.protocol.routing.PlanTransfer;
import java.time.Duration;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Has a real analyzer plan for a large fleet. Each node is the real tracker in front of a modelled
 * cache, and the benchmark takes the part of fleet control and of the HTTP sidecar.
 *
 * <p>The workload is a {@link SiteModel} whose members each have a record and nine posts. A page
 * reads the record and one random post of each member that it shows. The nodes report after about
 * as many requests as their budget can sample, and do not wait out the half second, so that hours
 * of traffic take minutes.
 */
final class LargeFleetBenchmark {
  private static final int OBJECTS_PER_MEMBER = 10;
  private static final double SKEW = 0.8;
  private static final double OUTSIDE_SHARE = 0.1;
  private static final int REQUESTS_PER_ROUND = 8192;
  private static final Duration WINDOW = Duration.ofSeconds(60);
  private static final long SYNC_INTERVAL_NANOS = Duration.ofMillis(500).toNanos();

  /** The share of the requests, at the end, that is scored. */
  private static final double SCORED_SHARE = 0.1;

  /** The size of the fleet and of its traffic. */
  record Size(int nodes, int capacityItems, int members, long requests) {}

  private final Size size;
  private final SiteModel site;
  private final SiteTraffic traffic;
  private final DirectMappedFleet caches;
  private final List<String> names;
  private final List<AccessTracker> trackers;
  private final SplittableRandom posts = new SplittableRandom(1);
  private final CallReadSet call = new CallReadSet(1);
  private PlanTable plan = PlanTable.NONE;
  private long lastDifferenceBytes;
  private long peakMebibytes;
  private long scored;
  private long routed;

  private LargeFleetBenchmark(Size size) {
    this.size = size;
    site = new SiteModel(size.members(), 1, OUTSIDE_SHARE, 0);
    traffic = new SiteTraffic(site, 1, SKEW, Long.MAX_VALUE);
    caches =
        new DirectMappedFleet(
            size.nodes(), size.capacityItems(), size.members() * OBJECTS_PER_MEMBER);
    names = IntStream.range(0, size.nodes()).mapToObj(node -> "node-" + node).toList();
    trackers = Stream.generate(AccessTracker::new).limit(size.nodes()).toList();
  }

  /** Prints a row without plans, and one for an analyzer with each of the memory limits. */
  static void run(Size size, List<Integer> limitsMebibytes) {
    System.out.println(
        "| analyzer's limit | its peak | its CPU-seconds | plans | routes | last difference | coverage | local | remote | cost | load |");
    System.out.println("|---|---|---|---|---|---|---|---|---|---|---|");
    System.out.printf(
        "| No plans | | | | | | | %s |%n",
        figuresOf(new LargeFleetBenchmark(size).serve(() -> {})));
    for (int limit : limitsMebibytes) {
      try (StandaloneAnalyzer analyzer = new StandaloneAnalyzer(limit)) {
        new LargeFleetBenchmark(size).measure(analyzer, limit);
      }
    }
  }

  private void measure(StandaloneAnalyzer analyzer, int limit) {
    AnalyzerOrders orders = StandaloneAnalyzer.orders(names, WINDOW);
    analyzer.calls.sync(orders);
    PlanScore score;
    try (ExecutorService reporter = Executors.newSingleThreadExecutor()) {
      score =
          serve(
              new Runnable() {
                private CompletableFuture<Void> sending = CompletableFuture.completedFuture(null);
                private long syncedNanos = System.nanoTime();

                @Override
                public void run() {
                  // One round's reports are under way while the next round is served.
                  sending.join();
                  if (System.nanoTime() - syncedNanos > SYNC_INTERVAL_NANOS) {
                    approveProposal(analyzer, orders);
                    syncedNanos = System.nanoTime();
                  }
                  List<NodeReport> reports =
                      IntStream.range(0, names.size()).mapToObj(node -> reportOf(node)).toList();
                  sending = CompletableFuture.runAsync(() -> send(reports, analyzer), reporter);
                }
              });
    }
    System.out.printf(
        "| %dMi | %d MiB | %.0f | %d | %,d | %.1f MB | %.0f%% | %s |%n",
        limit,
        peakMebibytes,
        analyzer.server.cpuSeconds(),
        plan.number(),
        plan.routeCount(),
        (double) lastDifferenceBytes / 1e6,
        100.0 * (double) routed / (double) scored,
        figuresOf(score));
  }

  private PlanScore serve(Runnable afterRound) {
    long unscored = size.requests() - (long) (SCORED_SHARE * (double) size.requests());
    for (long request = 0; request < size.requests(); request++) {
      if (request == unscored) {
        caches.takeScore();
        scored = 0;
        routed = 0;
      }
      serve(traffic.next().member());
      if (request % REQUESTS_PER_ROUND == 0) {
        afterRound.run();
      }
    }
    return caches.takeScore();
  }

  private void serve(int member) {
    String name = "/profile/" + member;
    long type = WireHashes.ofRequestType(name);
    Targets route = plan.route(type);
    int node =
        route == null
            ? Math.floorMod(type, names.size())
            : route.members().getInt((int) (scored % route.split()));
    scored++;
    routed += route == null ? 0 : 1;
    call.begin(name);
    for (int shown : site.page(member, false)) {
      double age = posts.nextDouble();
      int record = 1 + shown * OBJECTS_PER_MEMBER;
      read(node, record);
      // The newer a post is, the more often it is shown.
      read(node, record + 1 + (int) (age * age * (OBJECTS_PER_MEMBER - 1)));
    }
    trackers.get(node).read(call);
  }

  private void read(int node, int object) {
    call.add(WireHashes.mix(object), 0, caches.read(node, object));
  }

  private NodeReport reportOf(int node) {
    return trackers
        .get(node)
        .report()
        .setName(names.get(node))
        .setActivePlan(plan.number())
        .setUsage(caches.usage(node))
        .setMaxGroupEntries(GroupTable.MAX_ENTRIES)
        .build();
  }

  private void send(List<NodeReport> reports, StandaloneAnalyzer analyzer) {
    for (int node = 0; node < reports.size(); node++) {
      trackers.get(node).follow(analyzer.calls.report(reports.get(node)));
    }
  }

  private void approveProposal(StandaloneAnalyzer analyzer, AnalyzerOrders orders) {
    peakMebibytes = Math.max(peakMebibytes, analyzer.residentMebibytes());
    int number =
        analyzer
            .calls
            .sync(
                orders.toBuilder().setActivePlan(plan.number()).setLastPlan(plan.number()).build())
            .getProposal()
            .getNumber();
    if (number > plan.number()) {
      List<PlanChunk> chunks =
          Lists.newArrayList(
              PlanTransfer.download(
                  analyzer.channel, PlanChunks.request(number, plan.groups()).build()));
      lastDifferenceBytes = chunks.stream().mapToLong(PlanChunk::getSerializedSize).sum();
      plan = PlanChunks.read(chunks.iterator(), plan.groups());
      approveProposal(analyzer, orders);
    }
  }

  private static String figuresOf(PlanScore score) {
    return "%.1f%% | %.1f%% | %.3f | %.2f"
        .formatted(100 * score.local(), 100 * score.remote(), score.cost(), score.load());
  }
}
