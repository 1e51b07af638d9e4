package dev.shoal.node.simulation;

import static dev.shoal.node.simulation.EventQueue.MILLI;
import static dev.shoal.node.simulation.EventQueue.SECOND;

import dev.shoal.cache.v1.InvalidateRequest;
import dev.shoal.gate.FenceProbes;
import dev.shoal.gate.GateProtocol;
import dev.shoal.gate.GatePurge;
import dev.shoal.gate.GateRow;
import dev.shoal.gate.GateStatement;

/**
 * Drives one application's real {@link GateProtocol} and {@link FenceProbes}, as the client does.
 */
final class SimulatedGateDriver {
  final GateProtocol protocol;
  final FenceProbes probes = new FenceProbes();

  private final SimulatedApplication application;
  private final SimulatedDatabase database;
  private boolean busy;
  private boolean lastSeenOpen;

  /** Added to the clock to take a waiting rule out. */
  private long skippedNanos;

  SimulatedGateDriver(SimulatedApplication application, SimulatedDatabase database) {
    this.application = application;
    this.database = database;
    protocol = new GateProtocol(now());
    application.executor.repeat(100 * MILLI, this::poll);
  }

  long now() {
    return application.clock.nanos() + skippedNanos;
  }

  boolean mayHit() {
    return application.follows(GateRule.READ_LEASE) ? protocol.mayHit(now()) : lastSeenOpen;
  }

  boolean mayCommit() {
    return application.follows(GateRule.PERMIT)
        ? protocol.mayCommit(now())
        : protocol.hasOutwaitedReaders(now());
  }

  /** Probes the fence unless all is known to be clear, and then goes on whatever the outcome. */
  void probeUnless(boolean clear, Runnable next) {
    if (clear) {
      next.run();
      return;
    }
    long sent = application.clock.nanos();
    application.askDatabase(
        database::fenceHolders,
        holders -> {
          probes.onProbed(holders, sent, application.clock.nanos());
          next.run();
        },
        next);
  }

  private void poll() {
    GateStatement next = busy ? null : protocol.next(now());
    if (next == null) {
      return;
    }
    busy = true;
    application.askDatabase(
        () ->
            database.execute(
                application.follows(GateRule.REVISION_CHECK)
                    ? next
                    : new GateStatement(next.kind(), database.gate().revision())),
        changed ->
            application.askDatabase(
                database::gate, row -> onAnswered(next, changed, row), this::onFailed),
        this::onFailed);
  }

  private void onAnswered(GateStatement statement, boolean changed, GateRow row) {
    protocol.onAnswered(statement, changed, row, now());
    lastSeenOpen = !row.closed();
    if (row.closed()
        && !application.follows(protocol.hasWriters() ? GateRule.CLOSING_WAIT : GateRule.HOLD)
        && !protocol.mayCommit(now())) {
      skippedNanos += protocol.hasWriters() && protocol.hasOutwaitedReaders(now()) ? 0 : 5 * SECOND;
    }
    GatePurge purge = protocol.duePurge();
    if (purge == null) {
      busy = false;
      return;
    }
    boolean fenced = database.hasFence && application.follows(GateRule.FENCE_BEFORE_PURGE);

    long claimed = purge.claimedNanos() - skippedNanos;
    probeUnless(
        !fenced,
        () -> {
          busy = false;
          if (!fenced || probes.isAllClearSince(claimed)) {
            start(purge);
          }
        });
  }

  private void onFailed() {
    protocol.onFailed();
    busy = false;
  }

  private void start(GatePurge purge) {
    purge.onStarted();
    if (!application.follows(GateRule.PURGE)) {
      purge.onEnded(true);
      return;
    }
    application.askFleet(
        cache ->
            cache.cache().invalidate(InvalidateRequest.newBuilder().setEverything(true).build()),
        purged -> purge.onEnded(true),
        () -> purge.onEnded(false));
  }
}
