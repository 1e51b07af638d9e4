package dev.shoal.cli.demo;

import dev.shoal.cli.fleet.FleetAddresses;
import dev.shoal.cli.fleet.LocalFleet;
import dev.shoal.fleet.v1.Counters;
import dev.shoal.fleet.v1.NodeStatus;
import dev.shoal.fleet.v1.PlanPhase;
import dev.shoal.fleet.v1.PlanRecord;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;

/**
 * The real fleet and site. The figures are the nodes' own counters, as fleet control last saw them.
 */
final class LocalDemoEnvironment implements DemoEnvironment {
  private static final Duration POLL_INTERVAL = Duration.ofMillis(100);

  /**
   * How long it takes fleet control to poll every node. After that, the reads of the previous
   * traffic are all in the counters.
   */
  private static final Duration CONTROL_ROUND = Duration.ofMillis(600);

  private final LocalFleet fleet;
  private final AuctionSiteProcess auction;
  private final long startNanos = System.nanoTime();
  private final Map<Long, DemoReadCounts> readsByIncarnation = new HashMap<>();
  private final Set<Integer> applied = new HashSet<>();

  LocalDemoEnvironment(LocalFleet fleet, AuctionSiteProcess auction) {
    this.fleet = fleet;
    this.auction = auction;
  }

  /** Starts the site beside the fleet, and returns once both serve. */
  void prepare() throws InterruptedException {
    fleet.setPlanning(false);
    auction.serve(fleet.addresses().nodes().stream().map(FleetAddresses.Node::grpc).toList());
    fleet.awaitReady();
    while (!auction.isServing()) {
      pause();
    }
  }

  @Override
  public void sendVisitors(String mix) {
    auction.sendVisitors(fleet.addresses().sidecar().http(), mix);
    Duration heard = elapsed().plus(CONTROL_ROUND);
    while (elapsed().compareTo(heard) < 0) {
      pause();
    }
  }

  @Override
  public void turnPlanningOn() {
    fleet.setPlanning(true);
  }

  @Override
  public DemoReadCounts awaitReads() {
    pause();
    for (NodeStatus node : fleet.status().nodes().values()) {
      Counters counted = node.getCounters();
      readsByIncarnation.put(
          node.getIncarnation(),
          new DemoReadCounts(
              counted.getLocalReads(), counted.getRemoteReads(), counted.getMissedReads()));
    }
    return readsByIncarnation.values().stream().reduce(DemoReadCounts.NONE, DemoReadCounts::plus);
  }

  @Override
  public int plans() {
    for (PlanRecord plan : fleet.status().plans()) {
      if (plan.getPhase() == PlanPhase.PLAN_PHASE_APPLIED
          || plan.getPhase() == PlanPhase.PLAN_PHASE_SUPERSEDED) {
        applied.add(plan.getProposal().getNumber());
      }
    }
    return applied.size();
  }

  @Override
  public Duration elapsed() {
    return Duration.ofNanos(System.nanoTime() - startNanos);
  }

  private void pause() {
    LockSupport.parkNanos(POLL_INTERVAL.toNanos());
    auction.checkRunning();
  }
}
