package dev.shoal.node.eviction;

/**
 * The reads that a copy can be expected to serve for each tick that it takes up room, by its kind
 * and age. Immutable.
 *
 * <p>That is the best ratio of reads to time over every span for which it might yet be kept. So
 * where reads come soon or never, the outlook falls with age and eviction is by recency; where
 * popularity lasts, the level decides; and in a loop a copy gains as its turn comes near.
 */
final class HitDensityTable {
  /** A kind's own record outweighs that of all kinds together once it has so many reads. */
  private static final float PRIOR_READS = 2;

  /**
   * So much of a read is added to each band, so that with no reads to go by the oldest goes first.
   */
  private static final float TIE_BREAK = 1e-5f;

  private static final PlannedPlacement[] VERDICTS = PlannedPlacement.values();

  private final float[] density = new float[ReuseIntervalHistogram.KINDS * AgeBands.BANDS];

  HitDensityTable(ReuseIntervalHistogram table) {
    float[] waited = table.ticksWaited();
    float[] common = commonRates(table, waited);
    float[] rates = new float[AgeBands.BANDS];
    for (int kind = 0; kind < ReuseIntervalHistogram.KINDS; kind++) {
      float lean = VERDICTS[kind / CopyHeat.LEVELS].headStart * (1 + kind % CopyHeat.LEVELS / 4f);
      for (int band = 0; band < AgeBands.BANDS; band++) {
        int cell = kind * AgeBands.BANDS + band;
        rates[band] =
            (table.reads(cell) + PRIOR_READS)
                / (waited[cell] + PRIOR_READS / (lean * common[band]));
      }
      fill(kind, rates);
    }
  }

  float of(int kind, int age) {
    int band = AgeBands.bandOf(age);
    int cell = kind * AgeBands.BANDS + band;
    if (band == AgeBands.BANDS - 1) {
      return density[cell] * AgeBands.HORIZON / age;
    }
    float along = (float) (age - AgeBands.start(band)) / AgeBands.width(band);
    return density[cell] + along * (density[cell + 1] - density[cell]);
  }

  private static float[] commonRates(ReuseIntervalHistogram table, float[] waited) {
    float[] rates = new float[AgeBands.BANDS];
    for (int band = 0; band < AgeBands.BANDS; band++) {
      float reads = 0;
      float ticks = 1 + AgeBands.start(band);
      for (int cell = band; cell < waited.length; cell += AgeBands.BANDS) {
        reads += table.reads(cell);
        ticks += waited[cell];
      }
      rates[band] = reads / ticks + TIE_BREAK / (1 + AgeBands.start(band));
    }
    // Nothing is followed past the horizon, and reads within one tick count as one.
    rates[AgeBands.BANDS - 1] = Math.min(rates[AgeBands.BANDS - 1], rates[AgeBands.BANDS - 2] / 2);
    rates[0] = rates[1];
    return rates;
  }

  /**
   * Works from the oldest band back. A band takes in the spans that follow it for as long as they
   * are denser, which leaves each band with its best span in one pass.
   */
  private void fill(int kind, float[] rates) {
    float[] reads = new float[AgeBands.BANDS];
    float[] ticks = new float[AgeBands.BANDS];
    int[] next = new int[AgeBands.BANDS];
    for (int band = AgeBands.BANDS - 1; band >= 0; band--) {
      float expected = rates[band] * AgeBands.width(band);
      // Close to 1 - exp(-expected), the chance of a read within the band.
      reads[band] = 1 - 1 / (1 + expected * (1 + expected / 2));
      reads[band] = expected < 1e-3f ? expected : reads[band];
      ticks[band] = reads[band] / rates[band];
      int later = band + 1;
      while (later < AgeBands.BANDS && reads[later] * ticks[band] > reads[band] * ticks[later]) {
        float unread = 1 - reads[band];
        reads[band] += unread * reads[later];
        ticks[band] += unread * ticks[later];
        later = next[later];
      }
      next[band] = later;
      density[kind * AgeBands.BANDS + band] = reads[band] / ticks[band];
    }
  }
}
