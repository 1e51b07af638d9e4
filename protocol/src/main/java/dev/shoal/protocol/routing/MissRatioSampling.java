package dev.shoal.protocol.routing;

/**
 * Chooses the keys whose reads nodes report for the miss-ratio curve, by spatial hashing as in
 * SHARDS (Waldspurger and others, FAST 2015). The rate is given in bits, and each further bit
 * halves the sample.
 */
public final class MissRatioSampling {
  /** At most one key in 16 is sampled, which limits what sampling costs a small fleet. */
  public static final int MIN_BITS = 4;

  public static final int MAX_BITS = 30;

  private static final long ODD = 0x9E3779B97F4A7C15L;

  private MissRatioSampling() {}

  /**
   * Returns the number by which a key is sampled. The hash is mixed first, because all the keys of
   * one slot share some of its bits.
   */
  public static long rank(long hash) {
    return (hash * ODD) >>> Integer.SIZE;
  }

  /** Returns the rank below which keys are sampled. With 0 bits no key is sampled. */
  public static long threshold(int bits) {
    return bits <= 0 ? 0 : 1L << (Integer.SIZE - Math.clamp(bits, MIN_BITS, MAX_BITS));
  }
}
