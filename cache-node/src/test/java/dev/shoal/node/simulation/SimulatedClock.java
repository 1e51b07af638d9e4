package dev.shoal.node.simulation;

import java.util.SplittableRandom;

/** A machine's monotonic clock: any origin, and a rate within 5% of any other's. */
record SimulatedClock(EventQueue timeline, long origin, double rate) {
  static final double SLOWEST = 0.976;
  static final double FASTEST = 1.024;

  /** The extremes are where a margin that is too thin shows. */
  static SimulatedClock random(EventQueue timeline, SplittableRandom random) {
    long origin = random.nextLong(-1L << 50, 1L << 50);
    return new SimulatedClock(timeline, origin, random.nextBoolean() ? SLOWEST : FASTEST);
  }

  long nanos() {
    return origin + (long) (timeline.now() * rate);
  }
}
