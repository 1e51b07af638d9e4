package dev.shoal.gate;

import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * One process's part in the gate: a row in the database that tells readers to keep away from the
 * cache. A writer that cannot get write leases shares nothing else with the readers, so it closes
 * the gate and outwaits them. No read is stale, because of three invariants:
 *
 * <ol>
 *   <li>A read uses the cache only if it begins within {@link #READ_LEASE_NANOS} of the sending of
 *       a poll that found the gate open.
 *   <li>A writer commits without leases only after the gate has been closed for longer than that,
 *       and only under a <em>permit</em>: it has just marked the gate as dirty, which holds it
 *       closed for {@link #HOLD_NANOS}. It renews the permit for as long as its commit takes.
 *   <li>A dirty gate is opened only by a process that has seen it unchanged for that long and has
 *       then purged the cache. Claiming and opening compare the row's revision, so they fail if a
 *       writer has renewed its permit meanwhile.
 * </ol>
 *
 * <p>Any thread may call this. One driver runs the statements of {@link #next}, one at a time, and
 * reports each outcome. Times are from a monotonic clock, and the margins allow for clocks that are
 * 5% apart.
 */
public final class GateProtocol {
  /** How long after it has seen the gate closed a writer may commit. */
  public static final long CLOSING_WAIT_NANOS = TimeUnit.MILLISECONDS.toNanos(3000);

  private static final long POLL_INTERVAL_NANOS = TimeUnit.MILLISECONDS.toNanos(500);
  private static final long READ_LEASE_NANOS = TimeUnit.MILLISECONDS.toNanos(2800);
  private static final long HOLD_NANOS = TimeUnit.SECONDS.toNanos(5);

  /** This leaves a commit 3 seconds of the hold, as a write lease does, even if renewals stop. */
  private static final long PERMIT_NANOS = TimeUnit.MILLISECONDS.toNanos(1700);

  /** A commit whose outcome is unknown is waited for as long as under a write lease. */
  public static final long IN_DOUBT_HOLD_NANOS = TimeUnit.SECONDS.toNanos(10);

  /** A clean gate could be opened at once, but a waiting writer would have to begin again. */
  private static final long CLEAN_HOLD_NANOS = TimeUnit.MILLISECONDS.toNanos(1500);

  /** After a failed purge, a process that can reach the fleet gets the first turn. */
  private static final long FAILED_PURGE_DELAY_NANOS = TimeUnit.SECONDS.toNanos(1);

  private volatile long hitsUntil;
  private @Nullable GateRow row;
  private long epochSeenAt;
  private long revisionSeenAt;
  private long permitUntil;
  private long holdUntil;
  private long sentAt;
  private boolean lastStatementFailed;
  private boolean lastPurgeFailed;
  private int writers;
  private @Nullable GatePurge purge;

  public GateProtocol(long now) {
    hitsUntil = now;
    permitUntil = now;
    holdUntil = now;
    sentAt = now - POLL_INTERVAL_NANOS;
  }

  /** Whether a read that begins now may use the cache. */
  public boolean mayHit(long now) {
    return now - hitsUntil < 0;
  }

  /** Whether a writer that has arrived may now commit without leases. */
  public synchronized boolean mayCommit(long now) {
    return now - permitUntil < 0;
  }

  /** Whether a writer that arrived now would wait only for a permit, and not for the readers. */
  public synchronized boolean hasOutwaitedReaders(long now) {
    return row != null && row.closed() && now - epochSeenAt >= CLOSING_WAIT_NANOS;
  }

  /** Closes the gate, and keeps it closed until {@link #onWriterLeft}. */
  public synchronized void onWriterArrived() {
    writers++;
  }

  /** {@code inDoubt} says that the writer's commit may yet take effect. */
  public synchronized void onWriterLeft(boolean inDoubt, long now) {
    writers--;
    if (inDoubt) {
      holdUntil = now + IN_DOUBT_HOLD_NANOS;
    }
  }

  public synchronized boolean hasWriters() {
    return writers > 0;
  }

  /** Returns the purge that the driver should start, if there is one. */
  public synchronized @Nullable GatePurge duePurge() {
    return purge != null && purge.phase() == GatePurge.Phase.DUE ? purge : null;
  }

  /** Returns the statement to run now, or null if none is due. */
  public synchronized @Nullable GateStatement next(long now) {
    if (now - sentAt < POLL_INTERVAL_NANOS && (lastStatementFailed || !isUrgent(now))) {
      return null;
    }
    sentAt = now;
    return new GateStatement(nextKind(now), row == null ? 0 : row.revision());
  }

  /**
   * Takes the outcome of the latest statement.
   *
   * @param changed whether it changed the row
   * @param read the row as it was read afterwards
   */
  public synchronized void onAnswered(
      GateStatement statement, boolean changed, GateRow read, long now) {
    lastStatementFailed = false;
    if (row == null || !row.closed() || row.epoch() != read.epoch()) {
      epochSeenAt = now;
    }
    if (row == null || row.revision() != read.revision()) {
      revisionSeenAt = now;
    }
    row = read;
    hitsUntil = read.closed() ? sentAt : sentAt + READ_LEASE_NANOS;
    if (statement.kind() == GateStatement.Kind.CLOSE_AS_DIRTY
        && changed
        && hasOutwaitedReaders(sentAt)) {
      permitUntil = sentAt + PERMIT_NANOS;
    }
    if (statement.kind() != GateStatement.Kind.CLAIM
        || !changed
        || read.revision() != statement.revision() + 1) {
      purge = null;
    } else if (purge == null) {
      purge = new GatePurge(now);
    }
  }

  /** Notes that the latest statement failed, and so may or may not have taken effect. */
  public synchronized void onFailed() {
    lastStatementFailed = true;
    purge = null;
  }

  private boolean isUrgent(long now) {
    if (writers > 0) {
      return row == null || !row.closed() || (hasOutwaitedReaders(now) && !mayCommit(now));
    }
    return purge != null && purge.phase() == GatePurge.Phase.SUCCEEDED;
  }

  private GateStatement.Kind nextKind(long now) {
    if (writers > 0 || now - holdUntil < 0) {
      return hasOutwaitedReaders(now)
          ? GateStatement.Kind.CLOSE_AS_DIRTY
          : GateStatement.Kind.CLOSE;
    }
    if (row == null || !row.closed()) {
      return GateStatement.Kind.READ;
    }
    if (purge != null) {
      GatePurge.Phase phase = purge.phase();
      lastPurgeFailed = phase == GatePurge.Phase.FAILED;
      return switch (phase) {
        case DUE, RUNNING -> GateStatement.Kind.CLAIM;
        case SUCCEEDED -> GateStatement.Kind.OPEN;
        case FAILED -> GateStatement.Kind.READ;
      };
    }
    long unchangedNanos = now - revisionSeenAt;
    if (!row.dirty()) {
      return unchangedNanos >= CLEAN_HOLD_NANOS ? GateStatement.Kind.OPEN : GateStatement.Kind.READ;
    }
    return unchangedNanos >= HOLD_NANOS + (lastPurgeFailed ? FAILED_PURGE_DELAY_NANOS : 0)
        ? GateStatement.Kind.CLAIM
        : GateStatement.Kind.READ;
  }
}
