package dev.shoal.node.store;

import java.util.Arrays;

/**
 * Tells the sweeper where to look for dead items. For each block of index cells it keeps the
 * earliest time at which an item in that block may expire.
 */
final class ExpiryTracker {
  static final int BLOCK_CELLS = 256;

  private static final long NEVER = Long.MAX_VALUE;

  private final long[] earliest;
  private int hand;

  ExpiryTracker(int cells) {
    earliest = new long[Math.ceilDiv(cells, BLOCK_CELLS)];
    Arrays.fill(earliest, NEVER);
  }

  void note(int cell, int expiresAt) {
    if (expiresAt != 0) {
      int block = cell / BLOCK_CELLS;
      earliest[block] = Math.min(earliest[block], Integer.toUnsignedLong(expiresAt));
    }
  }

  void suspectAll() {
    Arrays.fill(earliest, 0);
  }

  /**
   * Returns the first cell of a block that is due for sweeping, or {@link
   * CuckooIndexWriter#ABSENT}. The block's time is reset, so the caller must {@link #note} again
   * each item that stays.
   */
  int takeDue(long epochSecond) {
    for (int seen = 0; seen < earliest.length; seen++) {
      hand = hand + 1 == earliest.length ? 0 : hand + 1;
      if (earliest[hand] <= epochSecond) {
        earliest[hand] = NEVER;
        return hand * BLOCK_CELLS;
      }
    }
    return CuckooIndexWriter.ABSENT;
  }
}
