package dev.shoal.protocol.routing;

import java.util.concurrent.TimeUnit;

/**
 * The lease durations that coherence depends on, in nanoseconds, and their margins for clock drift.
 * Nodes and fleet control of different releases must agree on them.
 */
public final class LeaseTimes {
  /**
   * How long a node may act as a home after it sent the heartbeats that a majority has answered.
   */
  public static final long QUORUM_LEASE_NANOS = TimeUnit.SECONDS.toNanos(4);

  /** The length of a heartbeat lease, unless something caps it. */
  public static final long HEARTBEAT_LEASE_NANOS = TimeUnit.SECONDS.toNanos(3);

  /** How long a write lease lasts unless it is renewed. */
  public static final long WRITE_LEASE_NANOS = TimeUnit.SECONDS.toNanos(10);

  private LeaseTimes() {}

  /**
   * Returns how long to wait here to be sure that {@code nanos} have passed on another machine. The
   * margin is enough while no clock runs more than 5% faster than another.
   */
  public static long atLeast(long nanos) {
    return nanos + nanos / 16;
  }

  /**
   * Returns how long this machine may rely on a lease of {@code nanos} that another machine is
   * timing, with the same margin as {@link #atLeast}.
   */
  public static long atMost(long nanos) {
    return nanos - nanos / 16;
  }
}
