package dev.shoal.protocol.routing;

import java.util.concurrent.TimeUnit;

/**
 * The durations that coherence rests on, in nanoseconds. Nodes and control of different releases
 * must agree on them.
 */
public final class LeaseTimes {
  /** How long a majority's acknowledgement lets a home act. */
  public static final long AUTHORITY = TimeUnit.SECONDS.toNanos(4);

  /** How long a write lease lasts unless it is renewed. */
  public static final long WRITE_LEASE = TimeUnit.SECONDS.toNanos(10);

  private LeaseTimes() {}

  /**
   * How long to wait to be sure that {@code nanos} have passed on another machine. It holds while
   * no clock runs more than 5% faster than another.
   */
  public static long atLeast(long nanos) {
    return nanos + nanos / 16;
  }

  /** How long to rely on {@code nanos} that another machine is counting. */
  public static long atMost(long nanos) {
    return nanos - nanos / 16;
  }
}
