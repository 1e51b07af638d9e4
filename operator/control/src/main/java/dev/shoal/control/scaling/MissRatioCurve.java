package dev.shoal.control.scaling;

import dev.shoal.protocol.routing.MissRatioSampling;
import java.util.List;

/**
 * How many reads a cache of each size would miss, from one stack of sampled keys in order of last
 * use: a key found at depth d, where one key in k is sampled, hits in a cache of more than d * k.
 * All nodes feed one stack, so the curve holds however requests are routed.
 */
final class MissRatioCurve {
  private static final int DEPTH = 4096;
  private static final int LEAST_SAMPLES = 64;

  private final int bits;
  private final long[] stack = new long[DEPTH];
  private final double[] foundAt = new double[DEPTH];
  private int size;
  private double samples;
  private double reads;

  /** A curve that reaches to at least so many items. */
  MissRatioCurve(double items) {
    bits = bitsFor(items);
  }

  int bits() {
    return bits;
  }

  /** It starts over only for a horizon that it cannot reach, or sees far too coarsely. */
  boolean suits(double items) {
    return bitsFor(items) <= bits && bitsFor(items) >= bits - 2;
  }

  /** Takes the sampled keys among so many reads. */
  void add(List<Long> keys, long amongReads) {
    reads += amongReads;
    for (long key : keys) {
      if (MissRatioSampling.rank(key) < MissRatioSampling.threshold(bits)) {
        touch(key);
      }
    }
  }

  void fade(double factor) {
    samples *= factor;
    reads *= factor;
    for (int depth = 0; depth < size; depth++) {
      foundAt[depth] *= factor;
    }
  }

  /** See {@link FleetDemand#avoidableMisses}. */
  List<Double> avoidable(double itemsPerNode, int mostNodes) {
    if (samples < LEAST_SAMPLES || reads == 0) {
      return List.of();
    }
    Double[] shares = new Double[mostNodes + 1];
    double beyond = 0;
    int depth = DEPTH;
    for (int nodes = mostNodes; nodes >= 0; nodes--) {
      double held = Math.scalb(nodes * itemsPerNode, -bits);
      while (depth - 1 >= held) {
        beyond += foundAt[--depth];
      }
      // Dividing by all reads, and not by the sampled ones, keeps one hot key from skewing it.
      shares[nodes] = Math.min(1, Math.scalb(beyond, bits) / reads);
    }
    return List.of(shares);
  }

  private void touch(long key) {
    samples++;
    int depth = 0;
    while (depth < size && stack[depth] != key) {
      depth++;
    }
    if (depth < size) {
      foundAt[depth]++;
    } else {
      size = Math.min(size + 1, DEPTH);
      depth = size - 1;
    }
    System.arraycopy(stack, 0, stack, 1, depth);
    stack[0] = key;
  }

  private static int bitsFor(double items) {
    return Math.clamp(
        Math.getExponent(items / DEPTH) + 1,
        MissRatioSampling.MIN_BITS,
        MissRatioSampling.MAX_BITS);
  }
}
