package dev.shoal.node.simulation;

import static dev.shoal.node.simulation.EventQueue.MILLI;
import static dev.shoal.node.simulation.EventQueue.SECOND;

import dev.shoal.fleet.v1.Consistency;
import dev.shoal.protocol.routing.LeaseTimes;
import java.time.Duration;
import java.util.List;
import java.util.SplittableRandom;

/** One seeded history: a fleet, clients, forty seconds of faults, and the recovery. */
final class SimulationRun {
  private static final Duration FAULT_PERIOD = Duration.ofSeconds(40);

  /**
   * The staleness that Eventual mode allows, in true time. It is one heartbeat lease on the slowest
   * clock.
   */
  private static final long MAX_STALENESS_NANOS =
      (long) (LeaseTimes.HEARTBEAT_LEASE_NANOS / SimulatedClock.SLOWEST);

  final SimulatedFleet fleet;
  final SimulatedClients clients;
  final SimulatedTransactionClients transactionClients;

  /** Null unless the history has applications with a gate. */
  final SimulatedApplications applications;

  /** Null unless the history has clients that slide expiries. */
  final SlidingExpiryClients expiryClients;

  private boolean running = true;

  SimulationRun(long seed, Consistency consistency) {
    this(seed, consistency, /* gated= */ Math.floorMod(seed, 3) == 0);
  }

  SimulationRun(long seed, Consistency consistency, boolean gated) {
    SplittableRandom random = new SplittableRandom(~seed);
    // Every other fleet is short of room for copies, and every fourth for its directory.
    int items = random.nextBoolean() ? 64 : 12;
    int directory = random.nextInt(4) == 0 ? 8 : 256;
    fleet =
        SimulatedFleet.of(
            random.nextInt(1, 6), consistency, SimulatedFleet.layout(items, directory), seed);
    if (hasAttachedNodes(seed) && fleet.scheme == null) {
      for (int i = random.nextInt(1, 5); i > 0; i--) {
        String name = SimulatedFleet.attachedName(random.nextBoolean() ? "blue" : "green", i);
        fleet.zones.put(fleet.start(name).name, "zone-" + random.nextInt(2));
      }
      fleet.settle();
    }
    long staleness = consistency == Consistency.CONSISTENCY_EVENTUAL ? MAX_STALENESS_NANOS : 0;
    clients = new SimulatedClients(fleet, staleness);
    applications = gated ? new SimulatedApplications(fleet, staleness) : null;
    transactionClients = new SimulatedTransactionClients(fleet);
    boolean sliding = !gated && Math.floorMod(seed, 6) == 1 && fleet.scheme == null;
    expiryClients = sliding ? new SlidingExpiryClients(fleet, staleness) : null;
  }

  /** Two histories in five have attached nodes, in two revisions and two zones. */
  static boolean hasAttachedNodes(long seed) {
    return Math.floorMod(seed, 5) >= 3;
  }

  /** Runs the history, and returns a description of each violation. */
  List<String> run() {
    Nemesis nemesis = new Nemesis(fleet);
    startClients();
    fleet.timeline.every(
        fleet.random.nextLong(2 * SECOND, 8 * SECOND), () -> running, nemesis::strike);
    disturbApplications();
    fleet.timeline.runFor(FAULT_PERIOD);
    running = false;
    nemesis.relent();
    fleet.settle();
    running = true;
    startClients();
    fleet.timeline.runFor(Duration.ofSeconds(2));
    List<String> violations = clients.violations();
    violations.addAll(transactionClients.failures);
    transactionClients.history.violation().ifPresent(violations::add);
    if (applications != null) {
      violations.addAll(applications.database.violations());
    }
    if (expiryClients != null) {
      violations.addAll(expiryClients.violations());
    }
    return violations;
  }

  /** Runs only the applications with a gate, and only their own faults. */
  List<String> runWithACalmFleet() {
    startApplications();
    disturbApplications();
    fleet.timeline.runFor(FAULT_PERIOD);
    return applications.database.violations();
  }

  private void disturbApplications() {
    if (applications != null) {
      fleet.timeline.every(
          fleet.random.nextLong(2 * SECOND, 10 * SECOND), () -> running, applications::strike);
    }
  }

  private void startApplications() {
    if (applications != null) {
      fleet.timeline.every(20 * MILLI, () -> running, applications::startOne);
    }
  }

  private void startClients() {
    startApplications();
    if (expiryClients != null) {
      fleet.timeline.every(30 * MILLI, () -> running, expiryClients::startOne);
    }
    boolean transactions = fleet.consistency == Consistency.CONSISTENCY_SNAPSHOT;
    fleet.timeline.every((transactions ? 40 : 10) * MILLI, () -> running, clients::startOne);
    fleet.timeline.every(30 * MILLI, () -> running && transactions, transactionClients::startOne);
  }
}
