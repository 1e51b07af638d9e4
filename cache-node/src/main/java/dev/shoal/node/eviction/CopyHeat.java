package dev.shoal.node.eviction;

import java.util.Arrays;

/**
 * The 24 bits that are kept with a copy: when it was last read, how often lately, and whether it is
 * read between writes.
 *
 * <p>Time is in the ticks of {@link EvictionClock}, and wraps. The count grows and fades as the
 * clock crosses fixed marks, so that small steps are never rounded away, and a burst of reads
 * counts little more than one.
 */
final class CopyHeat {
  /** How many levels {@link #level} tells apart. */
  static final int LEVELS = 8;

  private static final int STAMP_BITS = 15;
  private static final int STAMP_MASK = (1 << STAMP_BITS) - 1;
  private static final int CREDIT_SHIFT = 22;
  private static final int MOST_COUNT = (1 << (CREDIT_SHIFT - STAMP_BITS)) - 1;
  private static final int MOST_CREDIT = 3;
  private static final int FIRST_CREDIT = 2;

  /** The count is in quarters of a read, of which one is earned in each eight ticks. */
  private static final int ONE_READ = 4;

  private static final int EARNING_SHIFT = 3;

  /** The count halves each time the node's content has turned over four times. */
  private static final int HALVING_SHIFT = 10;

  private static final byte[] LEVEL_OF_COUNT = levels();

  private CopyHeat() {}

  static int first(int now) {
    return of(now, ONE_READ, FIRST_CREDIT);
  }

  static int afterRead(int heat, int now) {
    return touched(heat, now, Math.min(MOST_CREDIT, credit(heat) + 1));
  }

  /** A copy that had run out of credit is back because it was read. */
  static int afterReturn(int heat, int now) {
    return touched(heat, now, credit(heat) == 0 ? FIRST_CREDIT : credit(heat));
  }

  static int afterWrite(int heat) {
    return of(heat, count(heat), Math.max(0, credit(heat) - 1));
  }

  /** Whether reads have lately kept up with writes, so that a spare copy saves what it costs. */
  static boolean paysForWrites(int heat) {
    return credit(heat) > 0;
  }

  /** The ticks since the last read. Also takes a bare time in place of a heat. */
  static int age(int heat, int now) {
    return (now - heat) & STAMP_MASK;
  }

  /** The count on a logarithmic scale. */
  static int level(int heat) {
    return LEVEL_OF_COUNT[count(heat)];
  }

  private static int touched(int heat, int now, int credit) {
    int then = heat & STAMP_MASK;
    int until = then + age(heat, now);
    int halvings = (until >> HALVING_SHIFT) - (then >> HALVING_SHIFT);
    int earned = (until >> EARNING_SHIFT) - (then >> EARNING_SHIFT);
    int count = (count(heat) >> Math.min(halvings, Byte.SIZE)) + Math.min(earned, ONE_READ);
    return of(now, Math.min(count, MOST_COUNT), credit);
  }

  private static int of(int stamp, int count, int credit) {
    return credit << CREDIT_SHIFT | count << STAMP_BITS | (stamp & STAMP_MASK);
  }

  private static int count(int heat) {
    return (heat >>> STAMP_BITS) & MOST_COUNT;
  }

  private static int credit(int heat) {
    return (heat >>> CREDIT_SHIFT) & MOST_CREDIT;
  }

  private static byte[] levels() {
    int[] firstCounts = {6, 10, 14, 21, 32, 52, 90};
    byte[] levels = new byte[MOST_COUNT + 1];
    for (int level = 1; level < LEVELS; level++) {
      Arrays.fill(levels, firstCounts[level - 1], levels.length, (byte) level);
    }
    return levels;
  }
}
