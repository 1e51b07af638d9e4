package dev.shoal.node.store;

/**
 * A reading of both of a node's clocks.
 *
 * @param nanos the monotonic clock, on which every lease runs
 * @param epochSecond the wall clock, which only decides when values expire
 */
public record ClockReading(long nanos, long epochSecond) {
  /** Earlier than any reading of the monotonic clock. */
  public static final long NEVER = Long.MIN_VALUE;

  public static ClockReading now() {
    return new ClockReading(System.nanoTime(), System.currentTimeMillis() / 1000);
  }
}
