package dev.shoal.protocol.routing;

/** Which keys nodes report for the miss-ratio curve. Each further bit keeps half of them. */
public final class MissRatioSampling {
  /** One key in 16, which bounds what sampling costs a small fleet. */
  public static final int LEAST_BITS = 4;

  public static final int MOST_BITS = 30;

  private static final long ODD = 0x9E3779B97F4A7C15L;

  private MissRatioSampling() {}

  /** Mixes the hash, some bits of which are shared by the keys of one slot. */
  public static long rank(long hash) {
    return (hash * ODD) >>> Integer.SIZE;
  }

  /** The keys whose rank is below this are sampled. With 0 bits none is. */
  public static long threshold(int bits) {
    return bits <= 0 ? 0 : 1L << (Integer.SIZE - Math.clamp(bits, LEAST_BITS, MOST_BITS));
  }
}
