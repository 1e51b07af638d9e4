package dev.shoal.node.eviction;

/**
 * An immutable table of hit densities, by a copy's category and age. The hit density is the number
 * of reads that a copy can be expected to serve for each tick that it occupies memory.
 *
 * <p>It is computed as the best ratio of expected reads to expected time, over every period for
 * which the copy might still be kept. This adapts to the workload. If keys are reread soon or
 * never, density falls with age and eviction behaves like LRU. If popularity lasts, the frequency
 * level decides, as in LFU. If keys are read in a loop, a copy's density rises as its next read
 * approaches.
 */
final class HitDensityTable {
  /**
   * The weight of the prior. A category's own statistics outweigh those of all categories together
   * once it has seen this many reads.
   */
  private static final float PRIOR_READS = 2;

  /**
   * This fraction of a read is added to each band, so that the oldest copy is evicted first when
   * there are no reads to learn from.
   */
  private static final float TIE_BREAK = 1e-5f;

  private static final LocalPlacementStatus[] PLACEMENTS = LocalPlacementStatus.values();

  private final float[] density = new float[ReuseIntervalHistogram.CATEGORIES * AgeBands.BANDS];

  HitDensityTable(ReuseIntervalHistogram histogram) {
    float[] waited = histogram.ticksWaited();
    float[] common = commonRates(histogram, waited);
    float[] rates = new float[AgeBands.BANDS];
    for (int category = 0; category < ReuseIntervalHistogram.CATEGORIES; category++) {
      // The prior rate for this category is the common rate, scaled up for a copy that the plan
      // places here and for a higher frequency level.
      float priorFactor =
          PLACEMENTS[category / CopyHeat.LEVELS].priorReadRate
              * (1 + category % CopyHeat.LEVELS / 4f);
      for (int band = 0; band < AgeBands.BANDS; band++) {
        int cell = category * AgeBands.BANDS + band;
        rates[band] =
            (histogram.reads(cell) + PRIOR_READS)
                / (waited[cell] + PRIOR_READS / (priorFactor * common[band]));
      }
      fill(category, rates);
    }
  }

  float of(int category, int age) {
    int band = AgeBands.bandOf(age);
    int cell = category * AgeBands.BANDS + band;
    if (band == AgeBands.BANDS - 1) {
      return density[cell] * AgeBands.HORIZON_TICKS / age;
    }
    float along = (float) (age - AgeBands.start(band)) / AgeBands.width(band);
    return density[cell] + along * (density[cell + 1] - density[cell]);
  }

  private static float[] commonRates(ReuseIntervalHistogram histogram, float[] waited) {
    float[] rates = new float[AgeBands.BANDS];
    for (int band = 0; band < AgeBands.BANDS; band++) {
      float reads = 0;
      float ticks = 1 + AgeBands.start(band);
      for (int cell = band; cell < waited.length; cell += AgeBands.BANDS) {
        reads += histogram.reads(cell);
        ticks += waited[cell];
      }
      rates[band] = reads / ticks + TIE_BREAK / (1 + AgeBands.start(band));
    }
    // The first and last bands have no usable data of their own. No key is followed beyond the
    // horizon, and reads within one tick count as one.
    rates[AgeBands.BANDS - 1] = Math.min(rates[AgeBands.BANDS - 1], rates[AgeBands.BANDS - 2] / 2);
    rates[0] = rates[1];
    return rates;
  }

  /**
   * Computes one category's densities from its read rates, starting at the oldest band. Each band
   * absorbs the periods that follow it for as long as they are denser than it is. That finds every
   * band's best period in a single pass.
   */
  private void fill(int category, float[] rates) {
    float[] reads = new float[AgeBands.BANDS];
    float[] ticks = new float[AgeBands.BANDS];
    int[] next = new int[AgeBands.BANDS];
    for (int band = AgeBands.BANDS - 1; band >= 0; band--) {
      float expected = rates[band] * AgeBands.width(band);
      // This approximates 1 - exp(-expected), the probability of a read within the band.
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
      density[category * AgeBands.BANDS + band] = reads[band] / ticks[band];
    }
  }
}
