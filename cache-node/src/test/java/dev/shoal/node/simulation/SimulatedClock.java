package dev.shoal.node.simulation;

import java.util.SplittableRandom;

/** A machine's monotonic clock: any origin, and a rate within 5% of any other's. */
record SimulatedClock(EventQueue timeline, long origin, double rate) {
  static final double SLOWEST = 0.976;
  static final double FASTEST = 1.024;

  /**
   * The rate is at one of its extremes, because that is where too small a margin for drift shows.
   */
  static SimulatedClock random(EventQueue timeline, SplittableRandom random) {
    long origin = random.nextLong(-1L << 50, 1L << 50);
    return new SimulatedClock(timeline, origin, random.nextBoolean() ? SLOWEST : FASTEST);
  }

  long nanos() {
    return origin + (long) (timeline.now() * rate);
  }
}
