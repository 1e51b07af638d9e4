package dev.shoal.bench.speed;

import java.util.Locale;
import java.util.Optional;

/**
 * The keys that a load has read, and how many of them missed. A miss costs a server less than a
 * hit, so a figure does not count if its server lost keys.
 *
 * @param undue the misses that no delete or expiry explains
 */
record MissCounts(long reads, long misses, long undue) {
  static final MissCounts NONE = new MissCounts(0, 0, 0);

  private static final double MAX_UNDUE_PERCENT = 1;

  MissCounts plus(MissCounts other) {
    return new MissCounts(reads + other.reads, misses + other.misses, undue + other.undue);
  }

  MissCounts minus(MissCounts other) {
    return new MissCounts(reads - other.reads, misses - other.misses, undue - other.undue);
  }

  double missPercent() {
    return 100.0 * misses / Math.max(1, reads);
  }

  /** Says why the figure of the named side does not count, if it does not. */
  Optional<String> objection(String side) {
    double percent = 100.0 * undue / Math.max(1, reads);
    if (reads == 0) {
      return Optional.of(side + " answered no get");
    }
    return percent <= MAX_UNDUE_PERCENT
        ? Optional.empty()
        : Optional.of(
            String.format(Locale.ROOT, "%s missed %.1f%% of gets without cause", side, percent));
  }
}
