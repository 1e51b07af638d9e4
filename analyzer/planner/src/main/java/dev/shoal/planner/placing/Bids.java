package dev.shoal.planner.placing;

import java.util.Arrays;

/** A histogram of bids for room, whose steps are about 4% apart. */
final class Bids {
  /** A positive float's top bits are its logarithm, to one sixteenth of a doubling. */
  private static final int SHIFT = 19;

  private final float[] spaceAt = new float[1 << (Float.SIZE - 1 - SHIFT)];

  void clear() {
    Arrays.fill(spaceAt, 0);
  }

  /** Offers to pay {@code worth} in all for {@code space} units. */
  void add(float worth, float space) {
    if (worth > 0) {
      spaceAt[Float.floatToRawIntBits(worth / space) >>> SHIFT] += space;
    }
  }

  /** The price of a unit at which the bids just fill the room, or 0 if they all fit. */
  float clearingPrice(double room) {
    double left = room;
    for (int step = spaceAt.length - 1; step >= 0; step--) {
      left -= spaceAt[step];
      if (left < 0) {
        return Float.intBitsToFloat(step << SHIFT);
      }
    }
    return 0;
  }
}
