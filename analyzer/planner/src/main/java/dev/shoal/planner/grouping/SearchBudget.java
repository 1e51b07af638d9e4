package dev.shoal.planner.grouping;

/**
 * How hard to search. A unit of work is one evaluation of one object on one node. It is never
 * measured in time, so that a slow machine gives the same answer.
 *
 * @param propagation the work that label propagation aims to spend on one level
 * @param climbing the most work that {@link FiducciaMattheysesRefiner} may spend on one level
 * @param largeLevel a level with more vertices than this is coarsened by {@link LouvainCoarsener},
 *     and refined in a single pass
 * @param uniformPrice whether all nodes have one capacity price and an {@link OverflowPenalty},
 *     rather than a price each
 */
record SearchBudget(long propagation, long climbing, int largeLevel, boolean uniformPrice) {
  /**
   * The default. Request types have many objects and neighbours, so hill climbing pays only on
   * small levels.
   */
  static final SearchBudget DEFAULT = new SearchBudget(24_000_000, 500_000, 6000, false);

  /**
   * For more request types than {@link #largeLevel}, so that the time grows only in proportion to
   * the input.
   */
  static final SearchBudget FAST = new SearchBudget(1_500_000, 500_000, DEFAULT.largeLevel, true);

  /** For {@link MinCutGrouper}, whose graphs are sparse enough for much hill climbing. */
  static final SearchBudget THOROUGH =
      new SearchBudget(24_000_000, 12_000_000, Integer.MAX_VALUE, false);

  boolean isLarge(HypergraphLevel level) {
    return level.vertices() > largeLevel;
  }
}
