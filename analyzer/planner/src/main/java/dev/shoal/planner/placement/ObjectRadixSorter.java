package dev.shoal.planner.placement;

import it.unimi.dsi.fastutil.longs.LongArrayList;

/**
 * Sorts objects by their worth, with a least-significant-digit radix sort. The bits of positive
 * floats sort as their values do.
 */
final class ObjectRadixSorter {
  private static final int DIGIT_BITS = 8;
  private static final int DIGITS = 1 << DIGIT_BITS;

  /**
   * The sort skips the object's number and the lowest byte of its worth, which is only rounding
   * noise.
   */
  private static final int FIRST_SHIFT = Integer.SIZE + DIGIT_BITS;

  private final LongArrayList entries = new LongArrayList();

  /** Leaves out an object that is worth nothing. */
  void add(int object, float worth) {
    if (worth > 0) {
      entries.add((long) Float.floatToRawIntBits(worth) << Integer.SIZE | object);
    }
  }

  /**
   * Returns the objects in descending order of worth. It may be called only once, as it sorts in
   * place.
   */
  int[] bestFirst() {
    int size = entries.size();
    long[] sorted = entries.elements();
    long[] spare = new long[size];
    for (int shift = FIRST_SHIFT; shift < Long.SIZE; shift += DIGIT_BITS) {
      sortByDigit(sorted, spare, size, shift);
      long[] former = sorted;
      sorted = spare;
      spare = former;
    }
    int[] objects = new int[size];
    for (int rank = 0; rank < size; rank++) {
      objects[rank] = (int) sorted[size - 1 - rank];
    }
    return objects;
  }

  private static void sortByDigit(long[] from, long[] to, int size, int shift) {
    int[] next = new int[DIGITS + 1];
    for (int i = 0; i < size; i++) {
      next[((int) (from[i] >>> shift) & (DIGITS - 1)) + 1]++;
    }
    for (int digit = 0; digit < DIGITS; digit++) {
      next[digit + 1] += next[digit];
    }
    for (int i = 0; i < size; i++) {
      to[next[(int) (from[i] >>> shift) & (DIGITS - 1)]++] = from[i];
    }
  }
}
