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

  /**
   * The planner keeps a count for each object on each node, so a larger fleet gets fewer objects.
   */
  private static final int MAX_NODES_AT_FULL_LIMIT = 32;

  /** The limits for planning. Samples are stored under these limits as they are. */
  public SampleLimits forNodes(int nodes) {
    return new SampleLimits(
        requestTypes,
        (int) ((long) objects * MAX_NODES_AT_FULL_LIMIT / Math.max(MAX_NODES_AT_FULL_LIMIT, nodes)),
        entries);
  }

  public SampleLimits half() {
    return new SampleLimits(requestTypes / 2, objects / 2, entries / 2);
  }
}
