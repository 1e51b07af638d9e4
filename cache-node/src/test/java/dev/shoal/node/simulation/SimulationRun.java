package dev.shoal.node.simulation;

import static dev.shoal.node.simulation.EventQueue.MILLI;
import static dev.shoal.node.simulation.EventQueue.SECOND;

import dev.shoal.fleet.v1.Consistency;
import dev.shoal.node.membership.GrantedHeartbeatLeases;
import java.time.Duration;
import java.util.List;
import java.util.SplittableRandom;

/** One seeded history: a fleet, clients, forty seconds of faults, and the recovery. */
final class SimulationRun {
  private static final Duration FAULTS = Duration.ofSeconds(40);

  /**
   * The staleness that Eventual mode allows, in true time. It is one heartbeat lease on the slowest
   * clock.
   */
  private static final long STALENESS =
      (long) (GrantedHeartbeatLeases.LEASE_NANOS / SimulatedClock.SLOWEST);

  final SimulatedFleet fleet;
  final SimulatedClients clients;
  final SimulatedTransactionClients transactors;
  private boolean running = true;

  SimulationRun(long seed, Consistency consistency) {
    SplittableRandom random = new SplittableRandom(~seed);
    // Every other fleet is short of room for copies, and every fourth for its directory.
    int items = random.nextBoolean() ? 64 : 12;
    int directory = random.nextInt(4) == 0 ? 8 : 256;
    fleet =
        SimulatedFleet.of(
            random.nextInt(1, 6), consistency, SimulatedFleet.layout(items, directory), seed);
    clients =
        new SimulatedClients(
            fleet, consistency == Consistency.CONSISTENCY_EVENTUAL ? STALENESS : 0);
    transactors = new SimulatedTransactionClients(fleet);
  }

  /** Runs the history, and returns a description of each violation. */
  List<String> run() {
    Nemesis nemesis = new Nemesis(fleet);
    startClients();
    fleet.timeline.every(
        fleet.random.nextLong(2 * SECOND, 8 * SECOND), () -> running, nemesis::strike);
    fleet.timeline.runFor(FAULTS);
    running = false;
    nemesis.relent();
    fleet.settle();
    running = true;
    startClients();
    fleet.timeline.runFor(Duration.ofSeconds(2));
    List<String> violations = clients.violations();
    violations.addAll(transactors.failures);
    transactors.history.violation().ifPresent(violations::add);
    return violations;
  }

  private void startClients() {
    boolean transactions = fleet.consistency == Consistency.CONSISTENCY_SNAPSHOT;
    fleet.timeline.every((transactions ? 40 : 10) * MILLI, () -> running, clients::startOne);
    fleet.timeline.every(30 * MILLI, () -> running && transactions, transactors::startOne);
  }
}
