package dev.shoal.planner.grouping;

/**
 * How hard to search. Work is counted in looks at one object on one node, never in time, so that a
 * slow machine gives the same answer.
 *
 * @param propagation the work that label propagation aims to spend on one level
 * @param climbing the most that hill climbing may spend on one level
 * @param largeLevel a level with more vertices is coarsened in one stride, and refined plainly
 * @param evenRents whether room is priced by {@link OverflowPenalty}, rather than by a rent for
 *     each node
 */
record SearchBudget(long propagation, long climbing, int largeLevel, boolean evenRents) {
  /** Request types have many pins and neighbours, so hill climbing pays only on small levels. */
  static final SearchBudget USUAL = new SearchBudget(24_000_000, 500_000, 6000, false);

  /** For more request types than {@link #largeLevel}, so that the time stays in proportion. */
  static final SearchBudget BRISK = new SearchBudget(1_500_000, 500_000, USUAL.largeLevel, true);

  /** For the sparse graphs whose cut is all that counts. */
  static final SearchBudget THOROUGH =
      new SearchBudget(24_000_000, 12_000_000, Integer.MAX_VALUE, false);

  boolean isLarge(HypergraphLevel level) {
    return level.vertices() > largeLevel;
  }
}
