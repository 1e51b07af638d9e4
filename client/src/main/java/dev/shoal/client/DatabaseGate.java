package dev.shoal.client;

import static java.lang.System.Logger.Level.INFO;
import static java.lang.System.Logger.Level.WARNING;

import com.google.common.util.concurrent.Uninterruptibles;
import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.CacheGrpc;
import dev.shoal.cache.v1.InvalidateRequest;
import dev.shoal.gate.GateProtocol;
import dev.shoal.gate.GatePurge;
import dev.shoal.gate.GateStatement;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** Runs a {@link GateProtocol} against the database and the fleet, on a thread of its own. */
final class DatabaseGate implements LeaseFallback, AutoCloseable {
  private static final System.Logger LOG = System.getLogger(Shoal.class.getName());
  private static final long IDLE_PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(100);
  private static final long BUSY_PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(5);
  private static final Duration PURGE_TIMEOUT = Duration.ofMinutes(5);

  /** The part of the longest stall that is left for the statements that close the gate. */
  private static final Duration TIME_FOR_STATEMENTS = Duration.ofMillis(400);

  private final FleetConnection fleet;
  private final ReservedConnection database;
  private final GateTable table;
  private final CommitFence fence;
  private final Duration maxLeaseWait;
  private final GateProtocol protocol = new GateProtocol(System.nanoTime());
  private final Thread thread = new Thread(this::run, "shoal-gate");
  private volatile boolean closed;
  private boolean failing;
  private boolean gateWasClosed;

  DatabaseGate(FleetConnection fleet, Safeguard settings) {
    this.fleet = fleet;
    database = new ReservedConnection(settings.connections());
    table = new GateTable(settings.gateName(), settings.createsTable());
    fence = new CommitFence(database);
    maxLeaseWait =
        settings.maxStall().minusNanos(GateProtocol.CLOSING_WAIT_NANOS).minus(TIME_FOR_STATEMENTS);
  }

  void start() {
    thread.setDaemon(true);
    thread.start();
  }

  CommitFence fence() {
    return fence;
  }

  boolean mayHit() {
    return protocol.mayHit(System.nanoTime());
  }

  @Override
  public Duration maxLeaseWait() {
    return isReady() ? SHORT_LEASE_WAIT : maxLeaseWait;
  }

  @Override
  public boolean isReady() {
    return protocol.hasOutwaitedReaders(System.nanoTime());
  }

  @Override
  public UnleasedCommit prepare(List<ByteString> keys) {
    protocol.onWriterArrived();
    LockSupport.unpark(thread);
    return new UnleasedCommit() {
      @Override
      public boolean mayCommit() {
        return protocol.mayCommit(System.nanoTime());
      }

      @Override
      public void end(boolean inDoubt) {
        protocol.onWriterLeft(inDoubt, System.nanoTime());
      }
    };
  }

  /** Waits briefly for the connection to be given back, as its pool may be closed next. */
  @Override
  public void close() {
    closed = true;
    LockSupport.unpark(thread);
    Uninterruptibles.joinUninterruptibly(thread, Duration.ofSeconds(1));
  }

  private void run() {
    // A commit that is under way when the client is closed still needs the gate to be held.
    while (!closed || protocol.hasWriters()) {
      GateStatement statement = protocol.next(System.nanoTime());
      if (statement == null) {
        LockSupport.parkNanos(protocol.hasWriters() ? BUSY_PAUSE_NANOS : IDLE_PAUSE_NANOS);
      } else {
        execute(statement);
        startPurgeIfDue();
      }
    }
    database.close();
  }

  private void execute(GateStatement statement) {
    try {
      GateTable.Outcome outcome = database.use(connection -> table.execute(connection, statement));
      protocol.onAnswered(statement, outcome.changed(), outcome.row(), System.nanoTime());
      report(outcome.row().closed());
    } catch (SQLException | RuntimeException failure) {
      protocol.onFailed();
      if (!failing && !closed) {
        LOG.log(
            WARNING,
            "The gate in the database cannot be used, so reads do without the cache. If the table is"
                + " missing, create it with: "
                + GateTable.CREATE
                + ". The cause is: "
                + failure);
      }
      failing = true;
    }
  }

  private void report(boolean gateIsClosed) {
    if (gateIsClosed && !gateWasClosed) {
      LOG.log(WARNING, "A writer could not reach the cache, so the gate is closed and reads miss");
    } else if (!gateIsClosed && (gateWasClosed || failing)) {
      LOG.log(INFO, "The gate is open, and reads use the cache again");
    }
    gateWasClosed = gateIsClosed;
    failing = false;
  }

  private void startPurgeIfDue() {
    GatePurge purge = protocol.duePurge();
    if (purge != null && fence.isAllClearSince(purge.claimedNanos())) {
      purge.onStarted();
      fleet
          .writes()
          .startOnce(
              CacheGrpc.getInvalidateMethod(),
              InvalidateRequest.newBuilder().setEverything(true).build(),
              PURGE_TIMEOUT)
          .whenComplete((purged, failure) -> purge.onEnded(failure == null));
    }
  }
}
