package dev.shoal.bench.upgrade;

import static dev.shoal.bench.upgrade.application.TrafficCounts.Counter.FAILED;
import static dev.shoal.bench.upgrade.application.TrafficCounts.Counter.FILLS;
import static dev.shoal.bench.upgrade.application.TrafficCounts.Counter.HITS;
import static dev.shoal.bench.upgrade.application.TrafficCounts.Counter.LOADS;
import static dev.shoal.bench.upgrade.application.TrafficCounts.Counter.STALE;
import static dev.shoal.bench.upgrade.application.TrafficCounts.Counter.TRANSACTIONS;
import static dev.shoal.bench.upgrade.application.TrafficCounts.Counter.UNLEASED_MISSES;
import static dev.shoal.bench.upgrade.application.TrafficCounts.Counter.WRITES;

import dev.shoal.bench.faults.CheckReport;
import dev.shoal.bench.upgrade.application.TrafficCounts;
import dev.shoal.launcher.Polling;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * Replaces a released fleet's nodes in the operator's order, and checks the traffic at each stage.
 *
 * <p>Two applications run throughout, one with the released Java client and one with the current
 * one. Each has a connection to every node, which stands for the application in that node's pod. It
 * stays open through the node's drain, and is closed only while the node is replaced, as the whole
 * pod would be. Each also has a connection to a released sidecar, which is never closed.
 */
final class RollingUpgrade {
  /** The traffic that every connection must complete in every stage. */
  private static final int MIN_HITS = 1000;

  private static final int MIN_OF_OTHER_CALLS = 20;

  /** The hits that every connection must complete between a drain and the node's stop. */
  private static final int MIN_HITS_WHILE_DRAINED = 200;

  private static final Duration TRAFFIC_TIMEOUT = Duration.ofMinutes(3);

  private record Connection(ApplicationProcess application, int port) {
    TrafficCounts counts() {
      return application.counts(port);
    }
  }

  private final MixedFleet fleet;
  private final BuildUnderTest released;
  private final BuildUnderTest current;
  private final boolean snapshotMode;
  private final CheckReport report;
  private final List<ApplicationProcess> applications = new ArrayList<>();
  private final List<Connection> connections = new ArrayList<>();
  private TrafficCounts reportedTotal = TrafficCounts.ZERO;
  private long reportedWarnings;

  RollingUpgrade(
      MixedFleet fleet,
      BuildUnderTest released,
      BuildUnderTest current,
      boolean snapshotMode,
      CheckReport report) {
    this.fleet = fleet;
    this.released = released;
    this.current = current;
    this.snapshotMode = snapshotMode;
    this.report = report;
  }

  void run() {
    fleet.start(released);
    startApplication(released);
    startApplication(current);
    checkStage();
    for (int node = MixedFleet.NODES - 1; node >= 0; node--) {
      replace(node);
      checkStage();
    }
    System.out.printf("  in all: %s%n", describe(reportedTotal));
    checkThatStaleReadsAreDetected();
  }

  private void startApplication(BuildUnderTest build) {
    ApplicationProcess application = new ApplicationProcess(fleet.children(), build, snapshotMode);
    applications.add(application);
    IntStream.concat(nodes().map(fleet::nodePort), IntStream.of(fleet.sidecarPort()))
        .forEach(port -> {
          application.connect(port);
          connections.add(new Connection(application, port));
        });
  }

  private void replace(int node) {
    fleet.drain(node);
    // A terminating pod keeps its application for some seconds after the drain.
    awaitTraffic("after the drain", counts -> counts.get(HITS) >= MIN_HITS_WHILE_DRAINED);
    applications.forEach(application -> application.disconnect(fleet.nodePort(node)));
    fleet.replace(node, current);
    applications.forEach(application -> application.connect(fleet.nodePort(node)));
  }

  /** Runs traffic on the fleet as it now is, and judges all calls since the previous stage. */
  private void checkStage() {
    System.out.println(
        "  nodes: " + nodes().mapToObj(node -> fleet.buildOf(node).label()).toList());
    List<TrafficCounts> stage = awaitTraffic("in this stage", this::isEnoughTraffic);
    for (ApplicationProcess application : applications) {
      reportReadPaths(application, stage);
    }

    TrafficCounts total = total();
    TrafficCounts added = total.since(reportedTotal);
    long warnings = applications.stream().mapToLong(ApplicationProcess::warnings).sum();
    report.check(
        added.get(FAILED) == 0 && added.get(STALE) == 0 && warnings == reportedWarnings,
        "%s, %d client warnings",
        describe(added),
        warnings - reportedWarnings);
    long whenSettled = stage.stream().mapToLong(counts -> counts.get(UNLEASED_MISSES)).sum();
    report.check(
        whenSettled == 0,
        "misses without a fill lease: %d while the fleet changed, %d once it had settled",
        added.get(UNLEASED_MISSES) - whenSettled,
        whenSettled);
    reportedTotal = total;
    reportedWarnings = warnings;
  }

  private boolean isEnoughTraffic(TrafficCounts counts) {
    return counts.get(HITS) >= MIN_HITS
        && counts.get(FILLS) >= MIN_OF_OTHER_CALLS
        && counts.get(WRITES) >= MIN_OF_OTHER_CALLS
        && (!snapshotMode || counts.get(TRANSACTIONS) >= MIN_OF_OTHER_CALLS);
  }

  /**
   * Says how the client read from each node. It must use the shared memory of a node of its own
   * build, outside Snapshot mode. With another build's node it may fall back to calls.
   */
  private void reportReadPaths(ApplicationProcess application, List<TrafficCounts> stage) {
    List<String> paths = new ArrayList<>();
    boolean asRequired = true;
    for (int node = 0; node < MixedFleet.NODES; node++) {
      int index = connections.indexOf(new Connection(application, fleet.nodePort(node)));
      double share = stage.get(index).minSharedMemoryShare();
      paths.add(
          share > 0
              ? String.format(Locale.ROOT, "shared memory (at least %.0f%%)", 100 * share)
              : "calls");
      asRequired &= share > 0 || snapshotMode || !fleet.buildOf(node).equals(application.build());
    }
    report.check(asRequired, "hits of the %s client: %s", application.build().label(), paths);
  }

  /** Shows that the run could have failed, by breaking the rule that writers take leases. */
  private void checkThatStaleReadsAreDetected() {
    List<TrafficCounts> before = counts();
    applications.getFirst().bypassCache();
    boolean detected = awaitAll(before, counts -> counts.get(STALE) > 0);
    report.check(
        detected, "self-check: every connection detects stale reads once commits bypass the cache");
  }

  /** Waits until each connection has done enough from now on, and returns what each has done. */
  private List<TrafficCounts> awaitTraffic(String when, Predicate<TrafficCounts> enough) {
    List<TrafficCounts> before = counts();
    boolean happened = awaitAll(before, enough);
    List<TrafficCounts> added = countsSince(before);
    if (!happened) {
      report.check(
          false,
          "too little traffic %s on some connections: %s",
          when,
          added.stream().filter(enough.negate()).map(RollingUpgrade::describe).toList());
    }
    return added;
  }

  private boolean awaitAll(List<TrafficCounts> before, Predicate<TrafficCounts> condition) {
    return Polling.holdsWithin(
        TRAFFIC_TIMEOUT, () -> countsSince(before).stream().allMatch(condition));
  }

  private List<TrafficCounts> counts() {
    return connections.stream().map(Connection::counts).toList();
  }

  private List<TrafficCounts> countsSince(List<TrafficCounts> before) {
    List<TrafficCounts> now = counts();
    return IntStream.range(0, now.size()).mapToObj(i -> now.get(i).since(before.get(i))).toList();
  }

  private TrafficCounts total() {
    return counts().stream().reduce(TrafficCounts.ZERO, TrafficCounts::plus);
  }

  private static IntStream nodes() {
    return IntStream.range(0, MixedFleet.NODES);
  }

  private static String describe(TrafficCounts counts) {
    return String.format(
        Locale.ROOT,
        "%,d reads (%,d hits, %,d fills), %,d leased writes, %,d transactions: %d failed, %d stale",
        counts.get(HITS) + counts.get(LOADS),
        counts.get(HITS),
        counts.get(FILLS),
        counts.get(WRITES),
        counts.get(TRANSACTIONS),
        counts.get(FAILED),
        counts.get(STALE));
  }
}
