package dev.shoal.analyzer.loop;

import dev.shoal.analyzer.learning.GroupLearner;
import dev.shoal.analyzer.learning.InMemoryObjectLabels;
import dev.shoal.analyzer.review.ReviewResult;
import dev.shoal.analyzer.review.ReviewSources;
import dev.shoal.analyzer.review.ReviewTask;
import dev.shoal.analyzer.sampling.AnalyzerBounds;
import dev.shoal.analyzer.sampling.InMemoryIntervalSamples;
import dev.shoal.analyzer.sampling.WorkloadSample;
import dev.shoal.fleet.v1.AnalyzerOrders;
import dev.shoal.fleet.v1.AnalyzerStatus;
import dev.shoal.fleet.v1.AttachedPool;
import dev.shoal.fleet.v1.Counters;
import dev.shoal.fleet.v1.Member;
import dev.shoal.fleet.v1.NodeReport;
import dev.shoal.fleet.v1.PlanningSettings;
import dev.shoal.fleet.v1.Proposal;
import dev.shoal.fleet.v1.RequestSample;
import dev.shoal.fleet.v1.Timings;
import dev.shoal.fleet.v1.Tracking;
import dev.shoal.fleet.v1.Usage;
import dev.shoal.fleet.v1.View;
import dev.shoal.fleet.v1.WriteSample;
import dev.shoal.protocol.hashing.WireHashes;
import dev.shoal.protocol.routing.AttachedNodes;
import dev.shoal.protocol.routing.PlanTable;
import it.unimi.dsi.fastutil.longs.LongLinkedOpenHashSet;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Least-recently-used caches, a router and control around a loop, on a fake clock. */
final class FakeReportingFleet {
  static final int CAPACITY = 130;

  private static final int REQUESTS_PER_TICK = 300;
  private static final int COMMUNITY_OBJECTS = 30;

  /** Which of twelve communities of objects a request of some type reads from. */
  interface Traffic extends BiFunction<Integer, Random, Integer> {}

  static final Traffic BY_REMAINDER = (type, _) -> type % 12;
  static final Traffic BY_QUOTIENT = (type, _) -> type / 20;
  static final Traffic AT_RANDOM = (_, random) -> random.nextInt(12);

  private static final class Node {
    final LongLinkedOpenHashSet cache = new LongLinkedOpenHashSet();
    final Counters.Builder counters = Counters.newBuilder();
    final List<RequestSample> sampled = new ArrayList<>();
    final WriteSample.Builder writes = WriteSample.newBuilder();
    boolean fine;
    int budget;
  }

  final AnalyzerOrders.Builder orders = AnalyzerOrders.newBuilder();
  final List<Proposal> proposals = new ArrayList<>();
  final Set<String> driftsSeen = new LinkedHashSet<>();
  boolean approving = true;

  /** The reviews that the loop has started, and that have not returned. */
  final List<ReviewTask> runningReviews = new ArrayList<>();

  boolean reviewsReturn = true;

  /** Whether some cause that no sample shows makes every read miss while there are routes. */
  boolean routesDoHarm;

  /** How often an object is written for each time that it is read. */
  int writesPerRead;

  Timings timings = Timings.getDefaultInstance();

  int capacity = CAPACITY;

  /** What the nodes report as their room for a group table. The first release reports none. */
  int maxGroupEntries = 1_000_000;

  int requestTypes = 240;
  AnalyzerStatus status = AnalyzerStatus.getDefaultInstance();

  private final InMemoryIntervalSamples samples = new InMemoryIntervalSamples();
  private final Random random = new Random(1);
  private final Map<String, Node> nodes = new HashMap<>();
  private final Map<String, AttachedPool> pools = new TreeMap<>();
  private final Map<String, Integer> podIds = new HashMap<>();
  private final Map<Integer, PlanTable> tables = new HashMap<>(Map.of(0, PlanTable.NONE));
  private GroupLearner learner = new GroupLearner(new InMemoryObjectLabels(1_000_000));
  private AnalyzerLoop loop =
      new AnalyzerLoop(AnalyzerBounds.DEFAULT, learner, WorkloadSample.EMPTY, 0, 0);
  private long now;

  FakeReportingFleet(int windowSeconds) {
    orders.setSettings(
        PlanningSettings.newBuilder()
            .setStrategy("Auto")
            .setReplication("CostBased")
            .setWindowMillis(windowSeconds * 1000L)
            .setDriftThresholdPercent(10));
    resize(4);
  }

  void resize(int members) {
    orders.clearView();
    IntStream.range(0, members)
        .mapToObj(i -> Member.newBuilder().setName("node-" + i).setHttpAddress("app:80"))
        .forEach(orders.getViewBuilder()::addMembers);
    names().forEach(name -> nodes.putIfAbsent(name, new Node()));
  }

  /** Sets the pods of a revision, which are named after it and sit in the first seats. */
  void attach(String revision, int pods, boolean servesHttp) {
    AttachedPool.Builder pool = AttachedPool.newBuilder().setRevision(revision);
    for (int seat = 0; seat < pods; seat++) {
      String name = revision + "-" + seat;
      nodes.putIfAbsent(name, new Node());
      pool.addNodesBuilder()
          .setId(podIds.computeIfAbsent(name, _ -> AttachedNodes.FIRST_ID + podIds.size()))
          .setName(name)
          .setSeat(seat)
          .setHttpAddress(servesHttp ? "app:80" : "");
    }
    pools.put(revision, pool.build());
    orders.getViewBuilder().clearPools().addAllPools(pools.values());
  }

  /** The budgets of the nodes that were last told to sample. */
  List<Integer> samplingBudgets() {
    return nodes.values().stream().filter(node -> node.fine).map(node -> node.budget).toList();
  }

  void restartAnalyzer() {
    learner = new GroupLearner(new InMemoryObjectLabels(1_000_000));
    loop = new AnalyzerLoop(AnalyzerBounds.DEFAULT, learner, WorkloadSample.EMPTY, now, now);
    runningReviews.clear();
  }

  void run(Traffic traffic, int seconds) {
    for (long end = now + seconds * 1000L; now < end; ) {
      IntStream.range(0, REQUESTS_PER_TICK).forEach(_ -> serve(traffic));
      tick();
    }
  }

  void idle(int seconds) {
    for (long end = now + seconds * 1000L; now < end; ) {
      tick();
    }
  }

  long seconds() {
    return now / 1000;
  }

  double localHitRatio() {
    return status.getRecent().getLocal();
  }

  boolean isSampling() {
    return nodes.values().stream().anyMatch(node -> node.fine);
  }

  Set<Long> keptIntervals() {
    return loop.intervals();
  }

  PlanTable activePlan() {
    return tables.get(orders.getActivePlan());
  }

  private List<String> names() {
    View view = orders.getView();
    return Stream.concat(view.getMembersList().stream(), AttachedNodes.all(view).stream())
        .map(Member::getName)
        .toList();
  }

  private void serve(Traffic traffic) {
    int type = random.nextInt(requestTypes);
    long typeHash = WireHashes.mix(type + 1L);
    Node node = nodes.get(route(typeHash));
    RequestSample.Builder sample = RequestSample.newBuilder().setRequestType(typeHash).setCalls(1);
    int first = traffic.apply(type, random) * COMMUNITY_OBJECTS;
    int offset = random.nextInt(COMMUNITY_OBJECTS);
    for (int i = 0; i < 10; i++) {
      long key = WireHashes.mix(1L + first + (offset + i) % COMMUNITY_OBJECTS);
      sample.addKeys(key).addReads(1);
      node.counters.setWrites(node.counters.getWrites() + writesPerRead);
      node.counters.setExtraCopiesWritten(
          node.counters.getExtraCopiesWritten() + (long) writesPerRead * extraCopies(key));
      if (node.fine && writesPerRead > 0) {
        node.writes.addKeys(key).addWrites(writesPerRead);
      }
      if (routesDoHarm && activePlan().routeCount() > 0) {
        node.counters.setMissedReads(node.counters.getMissedReads() + 1);
      } else if (node.cache.addAndMoveToLast(key)) {
        node.counters.setRemoteReads(node.counters.getRemoteReads() + 1);
        sample.setRemoteReads(sample.getRemoteReads() + 1);
      } else {
        node.counters.setLocalReads(node.counters.getLocalReads() + 1);
      }
      if (node.cache.size() > capacity) {
        node.cache.removeFirstLong();
      }
    }
    if (node.fine) {
      node.sampled.add(sample.build());
    }
  }

  private int extraCopies(long key) {
    PlanTable.Targets holders = activePlan().placement(key);
    return holders == null ? 0 : holders.members().size() - 1;
  }

  /** A request arrives at any attached pod and stays in its pool. With none it goes to a member. */
  private String route(long typeHash) {
    if (pools.isEmpty()) {
      return route(typeHash, names());
    }
    int arrival = random.nextInt(pools.values().stream().mapToInt(it -> it.getNodesCount()).sum());
    for (AttachedPool pool : pools.values()) {
      if (arrival < pool.getNodesCount()) {
        List<String> seats = pool.getNodesList().stream().map(AttachedNodes::nameInPlans).toList();
        return pool.getNodes(seats.indexOf(route(typeHash, seats))).getName();
      }
      arrival -= pool.getNodesCount();
    }
    throw new AssertionError("the request arrived at no pod");
  }

  private String route(long typeHash, List<String> names) {
    PlanTable.Targets route = activePlan().route(typeHash);
    String planned = route == null ? "" : activePlan().members().get(route.members().getInt(0));
    return names.contains(planned) ? planned : names.get(Math.floorMod(typeHash, names.size()));
  }

  private void tick() {
    now += AnalyzerLoop.TICK_MILLIS;
    control();
    loop.wantedPlan().ifPresent(number -> loop.supply(tables.get(number)));
    for (String name : names()) {
      Node node = nodes.get(name);
      NodeReport report =
          NodeReport.newBuilder()
              .setName(name)
              .setCounters(node.counters)
              .setUsage(
                  Usage.newBuilder()
                      .setCapacityItems(capacity)
                      .setItems(node.cache.size())
                      .setBytes(100L * node.cache.size()))
              .setActivePlan(orders.getActivePlan())
              .setMaxGroupEntries(maxGroupEntries)
              .addAllRequests(node.sampled)
              .setWrites(node.writes)
              .setTimings(timings)
              .build();
      node.sampled.clear();
      node.writes.clear();
      Tracking tracking = loop.report(report, now);
      samples.add(tracking.getStretch(), report);
      loop.forLearner(report).ifPresent(learner::learn);
      node.budget = tracking.getBudget();
      node.fine = tracking.getFine();
    }
    loop.tick(now).ifPresent(runningReviews::add);
    if (reviewsReturn && !runningReviews.isEmpty()) {
      conclude(
          runningReviews
              .removeFirst()
              .run(new ReviewSources(samples, learner, (_, _) -> Optional.of(new BitSet()))));
    }
    samples.retain(loop.intervals());
  }

  private void conclude(ReviewResult result) {
    result.candidate().ifPresent(found -> tables.put(found.table().number(), found.table()));
    loop.conclude(result, now);
  }

  private void control() {
    if (approving && orders.getPendingPlan() != 0) {
      orders.setActivePlan(orders.getPendingPlan()).clearPendingPlan();
    }
    status = loop.sync(orders.build(), now);
    if (status.hasDrift()) {
      driftsSeen.add(status.getDrift().getReason());
    }
    int proposed = status.getProposal().getNumber();
    if (proposed > orders.getLastPlan()) {
      proposals.add(status.getProposal());
      orders.setLastPlan(proposed).setPendingPlan(proposed);
    }
  }
}
