package dev.shoal.analyzer.sampling;

/**
 * The most that one sample holds. Beyond these limits the least busy request types are left out,
 * and a plan gives them no new route.
 */
public record SampleLimits(int requestTypes, int objects, int entries) {
  /** A count that has decayed below this is dropped. */
  static final float MIN_COUNT = 0.1f;

  /**
   * Keeps a request type that reads a great many different objects from crowding out the others.
   */
  static final int MAX_ENTRIES_PER_REQUEST_TYPE = 20_000;

  /** Limits objects times nodes, because the planner keeps a count for each object on each node. */
  private static final int MAX_CELLS = 6_400_000;

  /** The limits for storing samples, which do not depend on the number of nodes. */
  public static final SampleLimits WIDEST = forNodes(1);

  public static SampleLimits forNodes(int nodes) {
    return new SampleLimits(50_000, Math.min(200_000, MAX_CELLS / Math.max(1, nodes)), 800_000);
  }

  SampleLimits half() {
    return new SampleLimits(requestTypes / 2, objects / 2, entries / 2);
  }
}
