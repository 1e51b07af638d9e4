package dev.shoal.node.simulation;

import static dev.shoal.node.simulation.EventQueue.MILLI;
import static dev.shoal.node.simulation.EventQueue.SECOND;

import dev.shoal.cache.v1.GetResult;
import dev.shoal.protocol.routing.LeaseTimes;
import java.util.List;
import java.util.OptionalLong;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * One process of an application whose safeguard is the database. It reads and writes rows as the
 * Java client does, except that it never renews a write lease, so that slow commits outlive theirs.
 */
final class SimulatedApplication {
  private static final long LEASE_TIMEOUT_NANOS = 600 * MILLI;
  private static final long COMMIT_MARGIN_NANOS = 3 * SECOND;

  final SimulatedClock clock;
  final SimulatedExecutor executor;
  long cutFromFleetUntil;
  long cutFromDatabaseUntil;

  private final SimulatedApplications all;
  private final SimulatedFleet fleet;
  private final SimulatedDatabase database;
  private final SplittableRandom random;
  private final SimulatedGateDriver gate;

  SimulatedApplication(SimulatedApplications all) {
    this.all = all;
    fleet = all.fleet;
    database = all.database;
    random = all.random.split();
    clock = SimulatedClock.random(fleet.timeline, random);
    executor = new SimulatedExecutor(fleet.timeline);
    gate = new SimulatedGateDriver(this, database);
  }

  boolean follows(GateRule rule) {
    return rule != all.omitted;
  }

  void read(String key) {
    long start = fleet.timeline.now();
    all.tally.reads++;
    if (gate.mayHit()) {
      askFleet(
          cache -> cache.get(key, true),
          result -> {
            if (result.hasValue()) {
              all.tally.hits++;
              database.onHit(key, SingleKeyCalls.text(result), start - all.allowedStalenessNanos);
            } else if (result.getLease() != 0) {
              fill(key, result, null, 0);
            }
          },
          () -> {});
    }
  }

  /** Loads the row first, as Hibernate does for a query, and fills it if the lease allows that. */
  void loadBeforeLeasing(String key) {
    String value = database.load(key);
    long loadedAt = clock.nanos();
    after(
        random.nextLong(2 * SECOND),
        () -> {
          if (gate.mayHit()) {
            askFleet(
                cache -> cache.get(key, true),
                result -> fill(key, result, value, loadedAt),
                () -> {});
          }
        });
  }

  void write(String key) {
    if (database.tryToBegin(key)) {

      new Write(key).start();
    }
  }

  <T> void askFleet(
      Function<SingleKeyCalls, CompletableFuture<T>> call, Consumer<T> answered, Runnable failed) {
    List<SimulatedNode> nodes = fleet.nodes();
    SimulatedNode node = nodes.get(random.nextInt(nodes.size()));
    if (!node.isAlive() || fleet.timeline.now() < cutFromFleetUntil) {
      after(MILLI, failed);
      return;
    }
    CompletableFuture<T> result = call.apply(new SingleKeyCalls(node.cache));
    // The node may crash with the call unanswered.
    if (!result.isDone()) {
      fleet.timeline.after(10 * SECOND, () -> result.cancel(false));
    }
    result.whenComplete((answer, failure) ->
        executor.execute(failure == null ? () -> answered.accept(answer) : failed));
  }

  /** A statement that is reported as failed may still run, and at any later time. */
  <T> void askDatabase(Supplier<T> statement, Consumer<T> answered, Runnable failed) {
    if (fleet.timeline.now() < cutFromDatabaseUntil) {
      if (random.nextInt(4) == 0) {
        runLater(random.nextLong(15 * SECOND), statement, unheard -> {});
      }
      after(random.nextLong(2 * SECOND), failed);
    } else {
      runLater(delay(), statement, result -> after(delay(), () -> answered.accept(result)));
    }
  }

  private <T> void runLater(long nanos, Supplier<T> statement, Consumer<T> done) {
    fleet.timeline.after(nanos, () -> done.accept(statement.get()));
  }

  /** {@code loaded} is null for a row that is loaded only now. */
  private void fill(String key, GetResult lease, String loaded, long loadedAt) {
    if (lease.getLease() == 0) {
      return;
    }
    boolean fenced = database.hasFence && follows(GateRule.FENCE_BEFORE_FILL);
    int lock = SimulatedDatabase.fenceLockOf(key);
    long doubt = clock.nanos() - lease.getUndoubtedNanos();
    long unchangedSince = clock.nanos() - lease.getUnchangedNanos();
    gate.probeUnless(
        !fenced || gate.probes.clearedBy(lock, doubt).isPresent(),
        () -> {
          OptionalLong cleared =
              fenced ? gate.probes.clearedBy(lock, doubt) : OptionalLong.of(Long.MIN_VALUE);
          boolean covered =
              cleared.isPresent()
                  && (loaded == null
                      || (loadedAt >= unchangedSince
                          && (loadedAt >= cleared.getAsLong()
                              || !follows(GateRule.NO_FILL_FROM_BEFORE_PROBE))));
          String value = !covered ? null : loaded == null ? database.load(key) : loaded;
          after(
              delay(),
              () ->
                  askFleet(
                      cache -> cache.fill(key, lease.getLease(), value), stored -> {}, () -> {}));
        });
  }

  private void after(long nanos, Runnable task) {
    fleet.timeline.after(nanos, () -> executor.execute(task));
  }

  private long delay() {
    return random.nextLong(random.nextInt(100) == 0 ? SECOND : 5 * MILLI);
  }

  /** One transaction, from asking for its lease until its outcome is known or given up on. */
  private final class Write {
    private final String key;
    private final long askedAt = clock.nanos();
    private long lease;
    private boolean atGate;
    private boolean decided;

    Write(String key) {
      this.key = key;
    }

    void start() {
      askFleet(cache -> cache.beginWrite(key), this::onLeased, () -> {});
      after(LEASE_TIMEOUT_NANOS, this::waitAtGate);
    }

    private void onLeased(long granted) {
      if (decided) {
        askFleet(cache -> cache.endWrite(key, granted, null), stored -> {}, () -> {});
        return;
      }
      lease = granted;
      leaveGate(false);
      commit(() ->
          clock.nanos()
              < askedAt + LeaseTimes.atMost(LeaseTimes.WRITE_LEASE_NANOS) - COMMIT_MARGIN_NANOS);
    }

    private void waitAtGate() {
      if (decided) {
        return;
      }
      if (!atGate) {
        atGate = true;
        gate.protocol.onWriterArrived();
      }
      if (gate.mayCommit()) {
        commit(gate::mayCommit);
      } else {
        after(100 * MILLI, this::waitAtGate);
      }
    }

    private void commit(BooleanSupplier mayCommit) {
      decided = true;
      database.lockFence(key);
      if (!mayCommit.getAsBoolean()) {
        database.end(key, false);
        leaveGate(false);
        return;
      }
      all.tally.written++;
      all.tally.unleased += lease == 0 ? 1 : 0;
      // Without a fence a commit lands within the margin. With one it may be held for any time.
      boolean slow = random.nextInt(lease == 0 ? 4 : 10) == 0;
      long longest =
          database.hasFence ? 25 * SECOND : (long) (COMMIT_MARGIN_NANOS / SimulatedClock.FASTEST);
      long duration = random.nextLong(slow ? longest : 10 * MILLI);
      all.tally.lateCommits += duration > LeaseTimes.WRITE_LEASE_NANOS ? 1 : 0;
      boolean givesUp = slow && random.nextBoolean();
      if (givesUp) {
        leaveGate(true);
      } else if (slow && random.nextBoolean()) {
        executor.pause(random.nextLong(10 * SECOND));
      }
      fleet.timeline.after(
          duration,
          () -> {
            String value = database.end(key, true);
            if (!givesUp) {
              executor.execute(() -> onCommitted(value));
            }
          });
    }

    private void onCommitted(String value) {
      leaveGate(false);
      if (lease != 0) {
        askFleet(
            cache -> cache.endWrite(key, lease, random.nextBoolean() ? value : null),
            stored -> {},
            () -> {});
      }
    }

    private void leaveGate(boolean inDoubt) {
      if (atGate) {
        atGate = false;
        gate.protocol.onWriterLeft(inDoubt, gate.now());
      }
    }
  }
}
