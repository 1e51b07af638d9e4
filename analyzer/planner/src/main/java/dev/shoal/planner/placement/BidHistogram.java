package dev.shoal.planner.placement;

import java.util.Arrays;

/**
 * Finds the price at which demand for room equals its supply, without sorting. It is a histogram of
 * the space that objects ask for, by the price per unit that they bid, in logarithmic buckets about
 * 4% wide.
 */
final class BidHistogram {
  /**
   * The top bits of a positive float approximate its logarithm. This shift keeps 16 buckets for
   * each doubling.
   */
  private static final int SHIFT = 19;

  private final float[] spaceAt = new float[1 << (Float.SIZE - 1 - SHIFT)];

  private int lowest = spaceAt.length;
  private int highest = -1;

  void clear() {
    Arrays.fill(spaceAt, Math.min(lowest, highest + 1), highest + 1, 0);
    lowest = spaceAt.length;
    highest = -1;
  }

  /** Adds a bid of {@code worth} in total for {@code space} units of room. */
  void add(float worth, float space) {
    if (worth > 0) {
      int step = Float.floatToRawIntBits(worth / space) >>> SHIFT;
      spaceAt[step] += space;
      lowest = Math.min(lowest, step);
      highest = Math.max(highest, step);
    }
  }

  /** The price of a unit at which the bids just fill the room, or 0 if they all fit. */
  float clearingPrice(double room) {
    double left = room;
    for (int step = highest; step >= lowest; step--) {
      left -= spaceAt[step];
      if (left < 0) {
        return Float.intBitsToFloat(step << SHIFT);
      }
    }
    return 0;
  }
}
