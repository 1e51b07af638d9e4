package dev.shoal.node.eviction;

/**
 * How the waits from one read of a key to the next have ended, by kind of copy and band of age. A
 * kind is a verdict of the plan and a level of heat.
 */
final class ReuseIntervalHistogram {
  static final int KINDS = PlannedPlacement.values().length * CopyHeat.LEVELS;

  /** All by cell, which is {@code kind * Ages.BANDS + band}. */
  private final float[] reads = new float[KINDS * AgeBands.BANDS];

  private final float[] ended = new float[reads.length];
  private final float[] ticksInLastBand = new float[reads.length];

  @SuppressWarnings("EnumOrdinal") // Never stored or sent.
  static int kindOf(PlannedPlacement verdict, int heat) {
    return verdict.ordinal() * CopyHeat.LEVELS + CopyHeat.level(heat);
  }

  /** A wait that ended without a read shows only that there was none for so long. */
  void add(int kind, int age, boolean read) {
    int band = AgeBands.bandOf(age);
    int cell = kind * AgeBands.BANDS + band;
    reads[cell] += read ? 1 : 0;
    ended[cell]++;
    ticksInLastBand[cell] += Math.min(age - AgeBands.start(band), AgeBands.width(band)) + 0.5f;
  }

  /** Makes this table the same as another, and then lets that one fade. */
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

  /** By cell, the ticks that all waits together spent there. */
  float[] ticksWaited() {
    float[] ticks = new float[reads.length];
    for (int kind = 0; kind < KINDS; kind++) {
      float outlasted = 0;
      for (int band = AgeBands.BANDS - 1; band >= 0; band--) {
        int cell = kind * AgeBands.BANDS + band;
        ticks[cell] = ticksInLastBand[cell] + outlasted * AgeBands.width(band);
        outlasted += ended[cell];
      }
    }
    return ticks;
  }

  /** Stops short of the subnormal numbers, which are slow. */
  private static float faded(float value, float kept) {
    return value < 1e-6f ? 0 : value * kept;
  }
}
