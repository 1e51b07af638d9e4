package dev.shoal.node.store;

import java.util.Arrays;

/** For each stretch of a partition's cells, the earliest that an item in it may be dead. */
final class ExpiryTracker {
  static final int STRETCH_CELLS = 256;

  private static final long NEVER = Long.MAX_VALUE;

  private final long[] earliest;
  private int hand;

  ExpiryTracker(int cells) {
    earliest = new long[Math.ceilDiv(cells, STRETCH_CELLS)];
    Arrays.fill(earliest, NEVER);
  }

  void note(int cell, int expiresAt) {
    if (expiresAt != 0) {
      int stretch = cell / STRETCH_CELLS;
      earliest[stretch] = Math.min(earliest[stretch], Integer.toUnsignedLong(expiresAt));
    }
  }

  void suspectAll() {
    Arrays.fill(earliest, 0);
  }

  /**
   * The first cell of a stretch that is due, or {@link CuckooIndexWriter#ABSENT}. The stretch is
   * forgotten, so the items that stay in it are to be noted again.
   */
  int takeDue(long epochSecond) {
    for (int seen = 0; seen < earliest.length; seen++) {
      hand = hand + 1 == earliest.length ? 0 : hand + 1;
      if (earliest[hand] <= epochSecond) {
        earliest[hand] = NEVER;
        return hand * STRETCH_CELLS;
      }
    }
    return CuckooIndexWriter.ABSENT;
  }
}
