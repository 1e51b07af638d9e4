package dev.shoal.node.eviction;

import java.util.Arrays;

/**
 * Encodes a copy's heat, the 24 bits that the eviction policy keeps with it. They hold the time of
 * its last read, a decaying count of its reads, and a credit that reads raise and writes lower.
 *
 * <p>Time is in ticks of the {@link EvictionClock}, and wraps around. The count grows and halves
 * only when the clock crosses fixed boundaries. Small steps of time are thus never lost to
 * rounding, and a burst of reads counts for little more than a single read.
 */
final class CopyHeat {
  /** The number of frequency levels that {@link #level} distinguishes. */
  static final int LEVELS = 8;

  private static final int STAMP_BITS = 15;
  private static final int STAMP_MASK = (1 << STAMP_BITS) - 1;
  private static final int CREDIT_SHIFT = 22;
  private static final int MAX_COUNT = (1 << (CREDIT_SHIFT - STAMP_BITS)) - 1;
  private static final int MAX_CREDIT = 3;
  private static final int FIRST_CREDIT = 2;

  /**
   * The count is in quarters of a read. A read adds one quarter for every eight ticks since the
   * previous read, up to a whole read.
   */
  private static final int ONE_READ = 4;

  private static final int EARNING_SHIFT = 3;

  /** The count halves each time the node's content has turned over four times. */
  private static final int HALVING_SHIFT = 10;

  private static final byte[] LEVEL_OF_COUNT = levels();

  private CopyHeat() {}

  static int first(int now) {
    return of(now, ONE_READ, FIRST_CREDIT);
  }

  /**
   * Returns the heat of a {@link FetchedCopyRole#TRANSIENT} copy, which has no count until it is
   * read.
   */
  static int asTransient(int heat) {
    return of(heat, 0, credit(heat));
  }

  static boolean isTransient(int heat) {
    return count(heat) == 0;
  }

  static int afterRead(int heat, int now) {
    return touched(heat, now, Math.min(MAX_CREDIT, credit(heat) + 1));
  }

  /**
   * Returns the heat of a copy that comes back after it was removed. One that had no credit left
   * was not forwarded by a writer, so it is back because of a read and gets new credit.
   */
  static int afterReturn(int heat, int now) {
    return touched(heat, now, credit(heat) == 0 ? FIRST_CREDIT : credit(heat));
  }

  static int afterWrite(int heat) {
    return of(heat, count(heat), Math.max(0, credit(heat) - 1));
  }

  /**
   * Returns whether the key's reads have recently kept up with its writes, so that a spare copy
   * saves more than it costs to invalidate.
   */
  static boolean paysForWrites(int heat) {
    return credit(heat) > 0;
  }

  /**
   * Returns the ticks since the last read. A plain clock reading may be passed in place of a heat.
   */
  static int age(int heat, int now) {
    return (now - heat) & STAMP_MASK;
  }

  /** Returns the read count on a logarithmic scale, from 0 to {@code LEVELS - 1}. */
  static int level(int heat) {
    return LEVEL_OF_COUNT[count(heat)];
  }

  private static int touched(int heat, int now, int credit) {
    int then = heat & STAMP_MASK;
    int until = then + age(heat, now);
    int halvings = (until >> HALVING_SHIFT) - (then >> HALVING_SHIFT);
    int earned = (until >> EARNING_SHIFT) - (then >> EARNING_SHIFT);
    int count = (count(heat) >> Math.min(halvings, Byte.SIZE)) + Math.min(earned, ONE_READ);
    return of(now, Math.min(count, MAX_COUNT), credit);
  }

  private static int of(int stamp, int count, int credit) {
    return credit << CREDIT_SHIFT | count << STAMP_BITS | (stamp & STAMP_MASK);
  }

  private static int count(int heat) {
    return (heat >>> STAMP_BITS) & MAX_COUNT;
  }

  private static int credit(int heat) {
    return (heat >>> CREDIT_SHIFT) & MAX_CREDIT;
  }

  private static byte[] levels() {
    int[] firstCounts = {6, 10, 14, 21, 32, 52, 90};
    byte[] levels = new byte[MAX_COUNT + 1];
    for (int level = 1; level < LEVELS; level++) {
      Arrays.fill(levels, firstCounts[level - 1], levels.length, (byte) level);
    }
    return levels;
  }
}
