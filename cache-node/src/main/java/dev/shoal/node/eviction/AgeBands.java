package dev.shoal.node.eviction;

/**
 * Divides ages, in ticks of the {@link EvictionClock}, into logarithmic bands. There are two bands
 * for each doubling of the age.
 */
final class AgeBands {
  /**
   * The age at which the last, open-ended band begins. It is twelve turnovers of the node's
   * content.
   */
  static final int HORIZON_TICKS = 12 * EvictionClock.TICKS_PER_TURNOVER;

  static final int BANDS = bandOf(HORIZON_TICKS) + 1;

  private AgeBands() {}

  static int bandOf(int age) {
    if (age < 4) {
      return age;
    }
    int capped = Math.min(age, HORIZON_TICKS);
    int log = Integer.SIZE - 1 - Integer.numberOfLeadingZeros(capped);
    return 2 * log + ((capped >> (log - 1)) & 1);
  }

  static int start(int band) {
    return band < 4 ? band : (2 + (band & 1)) << (band / 2 - 1);
  }

  static int width(int band) {
    return start(band + 1) - start(band);
  }
}
