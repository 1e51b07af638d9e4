package dev.shoal.bench.site;

import it.unimi.dsi.fastutil.HashCommon;

/**
 * A shuffle of the numbers below a size that needs no table. It is a Feistel network over the next
 * power of four, repeated until the result is in range: the cycle walking of Black and Rogaway,
 * "Ciphers with Arbitrary Finite Domains".
 */
final class SeededPermutation {
  private static final int ROUNDS = 4;

  private final int size;
  private final long seed;
  private final int halfBits;
  private final int halfMask;

  /** The size is from 1 to 2^30. */
  SeededPermutation(int size, long seed) {
    this.size = size;
    this.seed = seed;
    halfBits = Math.ceilDiv(Integer.SIZE - Integer.numberOfLeadingZeros(size - 1), 2);
    halfMask = (1 << halfBits) - 1;
  }

  int apply(int number) {
    return walk(number, 0, 1);
  }

  int invert(int number) {
    return walk(number, ROUNDS - 1, -1);
  }

  // Each pass ends by swapping the halves, so the same rounds in reverse order undo it.
  private int walk(int number, int firstRound, int step) {
    int result = number;
    do {
      int left = result >>> halfBits;
      int right = result & halfMask;
      for (int i = 0, round = firstRound; i < ROUNDS; i++, round += step) {
        int mixed =
            left ^ ((int) HashCommon.murmurHash3(seed + (long) right * ROUNDS + round) & halfMask);
        left = right;
        right = mixed;
      }
      result = (right << halfBits) | left;
    } while (result >= size);
    return result;
  }
}
