package dev.shoal.bench.faults;

import static dev.shoal.fleet.v1.Consistency.CONSISTENCY_STRONG;

import dev.shoal.bench.testbed.FaultTestbed;
import dev.shoal.bench.testbed.NamespacedHost;
import dev.shoal.launcher.Polling;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;

/** Applications whose safeguard is the database, while the fleet is away and while it is well. */
record GateFaultRun(List<NamespacedHost> hosts, CheckReport report) {
  private static final Duration OUTAGE = Duration.ofSeconds(15);
  private static final Duration HIT_WINDOW = Duration.ofMillis(500);
  private static final Duration RECOVERY_TIMEOUT = Duration.ofSeconds(60);

  /** Hits are back once their share is this much of what it was before the fault. */
  private static final double RECOVERED_SHARE = 0.9;

  void run() throws SQLException, InterruptedException {
    List<NamespacedHost> three = hosts.subList(0, 3);
    NamespacedHost first = three.getFirst();
    List<List<NamespacedHost>> besideEach = CounterTraffic.besideEach(three);
    outage(
        "the whole fleet is killed",
        besideEach,
        fleet -> three.forEach(NamespacedHost::kill),
        fleet -> three.forEach(fleet::start));
    outage(
        "two nodes in three are killed",
        besideEach,
        fleet -> three.subList(0, 2).forEach(NamespacedHost::kill),
        fleet -> three.subList(0, 2).forEach(fleet::start));
    outage(
        "a node is killed while fleet control is down",
        besideEach,
        fleet -> {
          fleet.stopControl();
          first.kill();
        },
        fleet -> {
          fleet.start(first);
          fleet.restartControl();
        });
    outage(
        "one application is cut off from the fleet",
        List.of(List.of(first), three.subList(1, 3), three.subList(1, 3).reversed()),
        fleet -> first.dropPacketsFromClients(),
        fleet -> first.acceptAllPackets());
    try (FaultTestbed fleet = new FaultTestbed(hosts, 3, CONSISTENCY_STRONG)) {
      new GateCostRun(fleet.wanted().getFirst()).run();
    }
  }

  private void outage(
      String fault,
      List<List<NamespacedHost>> applications,
      Consumer<FaultTestbed> strike,
      Consumer<FaultTestbed> mend)
      throws SQLException, InterruptedException {
    System.out.println("gate: " + fault);
    try (FaultTestbed fleet = new FaultTestbed(hosts, 3, CONSISTENCY_STRONG);
        CounterTraffic traffic =
            new CounterTraffic(applications, /* inNodesPod= */ false, CounterTable.gate())) {
      double before = traffic.hitShareOver(Duration.ofSeconds(3));
      long struckNanos = System.nanoTime();
      strike.accept(fleet);
      Thread.sleep(OUTAGE);
      long mendedNanos = System.nanoTime();
      mend.accept(fleet);
      Polling.await(
          "every node to serve",
          RECOVERY_TIMEOUT,
          () -> fleet.wanted().stream().allMatch(host -> fleet.status().isServing(host.name())));
      long servingNanos = System.nanoTime();
      double share;
      do {
        share = traffic.hitShareOver(HIT_WINDOW);
      } while (share < RECOVERED_SHARE * before
          && System.nanoTime() - servingNanos < RECOVERY_TIMEOUT.toNanos());
      double recoverySeconds = (System.nanoTime() - servingNanos) / 1e9;
      // A stale copy would be read only now that the gate is open.
      Thread.sleep(Duration.ofSeconds(3));
      List<CounterTraffic.TimedSession> sessions = traffic.stop(struckNanos);
      traffic.checkReadsAndWrites(sessions, report);
      double stallSeconds =
          sessions.stream().mapToDouble(CounterTraffic.TimedSession::seconds).max().orElse(0);
      // A fault that holds no writer up has not closed the gate, and so shows nothing.
      report.check(
          stallSeconds >= 3 && stallSeconds <= 4, "the longest stall was %.2f s", stallSeconds);
      report.check(
          before > 0.5 && recoverySeconds <= 15,
          "hits, %.0f%% before, were %.0f%% %.1f s after every node served, which took %.1f s",
          100 * before,
          100 * share,
          recoverySeconds,
          (servingNanos - mendedNanos) / 1e9);
    }
  }
}
