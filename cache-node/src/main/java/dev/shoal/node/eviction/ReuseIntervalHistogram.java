package dev.shoal.node.eviction;

/**
 * A life table of reuse intervals, which are the times from one read of a key to the next. It
 * counts how the intervals ended, by category and age band. A category is a pair of a {@link
 * LocalPlacementStatus} and a frequency level.
 */
final class ReuseIntervalHistogram {
  static final int CATEGORIES = LocalPlacementStatus.values().length * CopyHeat.LEVELS;

  /** Each of these arrays is indexed by cell, which is {@code category * AgeBands.BANDS + band}. */
  private final float[] reads = new float[CATEGORIES * AgeBands.BANDS];

  private final float[] ended = new float[reads.length];
  private final float[] ticksInLastBand = new float[reads.length];

  // The ordinal is never stored or sent to another program.
  @SuppressWarnings("EnumOrdinal")
  static int categoryOf(LocalPlacementStatus placement, int heat) {
    return placement.ordinal() * CopyHeat.LEVELS + CopyHeat.level(heat);
  }

  /**
   * Records the end of an interval. One that ended without a read is censored: it shows only that
   * no read came up to that age.
   */
  void add(int category, int age, boolean read) {
    int band = AgeBands.bandOf(age);
    int cell = category * AgeBands.BANDS + band;
    reads[cell] += read ? 1 : 0;
    ended[cell]++;
    ticksInLastBand[cell] += Math.min(age - AgeBands.start(band), AgeBands.width(band)) + 0.5f;
  }

  /**
   * Copies another histogram into this one, and then decays the other by the factor {@code kept}.
   */
  void takeFrom(ReuseIntervalHistogram other, float kept) {
    for (int cell = 0; cell < reads.length; cell++) {
      reads[cell] = other.reads[cell];
      ended[cell] = other.ended[cell];
      ticksInLastBand[cell] = other.ticksInLastBand[cell];
      other.reads[cell] = faded(reads[cell], kept);
      other.ended[cell] = faded(ended[cell], kept);
      other.ticksInLastBand[cell] = faded(ticksInLastBand[cell], kept);
    }
  }

  float reads(int cell) {
    return reads[cell];
  }

  /** Returns, for each cell, the total ticks that all intervals spent in that age band. */
  float[] ticksWaited() {
    float[] ticks = new float[reads.length];
    for (int category = 0; category < CATEGORIES; category++) {
      float outlasted = 0;
      for (int band = AgeBands.BANDS - 1; band >= 0; band--) {
        int cell = category * AgeBands.BANDS + band;
        ticks[cell] = ticksInLastBand[cell] + outlasted * AgeBands.width(band);
        outlasted += ended[cell];
      }
    }
    return ticks;
  }

  /**
   * Multiplies by the decay factor. Tiny values become 0, because arithmetic on subnormal floats is
   * slow.
   */
  private static float faded(float value, float kept) {
    return value < 1e-6f ? 0 : value * kept;
  }
}
