package dev.shoal.control.scaling;

import dev.shoal.protocol.routing.MissRatioSampling;
import java.util.List;

/**
 * Estimates how many reads an LRU cache of each size would miss, from the stack distances of keys
 * that are sampled by hash. This is SHARDS (Waldspurger et al., "Efficient MRC Construction with
 * SHARDS", FAST 2015).
 *
 * <p>The sampled keys are kept in one stack in order of last use. Where one key in k is sampled, a
 * key found at depth d would hit in a cache of more than d * k items. All nodes feed the same
 * stack, so the curve does not depend on how requests are routed.
 */
final class MissRatioCurve {
  private static final int DEPTH = 4096;
  private static final int MIN_SAMPLES = 64;

  private final int bits;
  private final long[] stack = new long[DEPTH];
  private final double[] foundAt = new double[DEPTH];
  private int size;
  private double samples;
  private double reads;

  /** Makes a curve that covers caches of at least this many items. */
  MissRatioCurve(double items) {
    bits = bitsFor(items);
  }

  int bits() {
    return bits;
  }

  /**
   * Whether this curve can be kept for caches of up to this many items. It cannot if they are
   * beyond its reach, or so small that it samples far too few of their keys.
   */
  boolean suits(double items) {
    return bitsFor(items) <= bits && bitsFor(items) >= bits - 2;
  }

  /** Adds the keys that a node sampled from {@code amongReads} reads. */
  void add(List<Long> keys, long amongReads) {
    reads += amongReads;
    for (long key : keys) {
      if (MissRatioSampling.rank(key) < MissRatioSampling.threshold(bits)) {
        touch(key);
      }
    }
  }

  void decay(double factor) {
    samples *= factor;
    reads *= factor;
    for (int depth = 0; depth < size; depth++) {
      foundAt[depth] *= factor;
    }
  }

  /** See {@link FleetDemand#avoidableMisses}. */
  List<Double> avoidable(double itemsPerNode, int maxNodes) {
    if (samples < MIN_SAMPLES || reads == 0) {
      return List.of();
    }
    Double[] shares = new Double[maxNodes + 1];
    double beyond = 0;
    int depth = DEPTH;
    for (int nodes = maxNodes; nodes >= 0; nodes--) {
      double held = Math.scalb(nodes * itemsPerNode, -bits);
      while (depth - 1 >= held) {
        beyond += foundAt[--depth];
      }
      // Divide by all reads and not by the sampled ones. Otherwise the result would depend on
      // whether one hot key happens to be sampled.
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
