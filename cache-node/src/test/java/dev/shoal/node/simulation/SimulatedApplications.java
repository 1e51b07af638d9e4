package dev.shoal.node.simulation;

import static dev.shoal.node.simulation.EventQueue.SECOND;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/**
 * Three processes that share a database with a gate, and their faults: pauses, and cuts from the
 * fleet or from the database. Their rows are in the namespace {@code gated}.
 */
final class SimulatedApplications {
  private static final int KEYS = 8;

  static final class GateTally {
    long reads;
    long hits;
    long written;
    long unleased;
    long lateCommits;

    void add(GateTally other) {
      reads += other.reads;
      hits += other.hits;
      written += other.written;
      unleased += other.unleased;
      lateCommits += other.lateCommits;
    }
  }

  final GateTally tally = new GateTally();
  final SimulatedFleet fleet;
  final SimulatedDatabase database;
  final SplittableRandom random;
  final long allowedStalenessNanos;

  /** The rule that the applications do not follow, if any. */
  GateRule omitted;

  private final List<SimulatedApplication> processes = new ArrayList<>();

  SimulatedApplications(SimulatedFleet fleet, long allowedStalenessNanos) {
    this.fleet = fleet;
    this.allowedStalenessNanos = allowedStalenessNanos;
    random = fleet.random.split();
    database = new SimulatedDatabase(fleet.timeline, /* hasFence= */ random.nextBoolean());
    for (int i = 0; i < 3; i++) {
      processes.add(new SimulatedApplication(this));
    }
  }

  void startOne() {
    SimulatedApplication process = processes.get(random.nextInt(processes.size()));
    String key = "gated:" + random.nextInt(KEYS);
    int draw = random.nextInt(100);
    if (draw < 3) {
      process.executor.execute(() -> process.write(key));
    } else if (draw < 25) {
      process.executor.execute(() -> process.loadBeforeLeasing(key));
    } else {
      process.executor.execute(() -> process.read(key));
    }
  }

  void strike() {
    SimulatedApplication process = processes.get(random.nextInt(processes.size()));
    long length = random.nextLong(random.nextBoolean() ? 3 * SECOND : 12 * SECOND);
    switch (random.nextInt(3)) {
      case 0 -> process.executor.pause(length);
      case 1 -> process.cutFromFleetUntil = fleet.timeline.now() + length;
      default -> process.cutFromDatabaseUntil = fleet.timeline.now() + length;
    }
  }
}
