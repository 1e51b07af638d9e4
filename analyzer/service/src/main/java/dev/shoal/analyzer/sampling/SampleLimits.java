package dev.shoal.analyzer.sampling;

/**
 * The most that one sample holds. What is left out is the least busy request types, which are then
 * routed as if there were no plan.
 */
public record SampleLimits(int requestTypes, int objects, int pins) {
  /** A count that has faded below this is forgotten. */
  static final float FAINTEST = 0.1f;

  /** So that one request type that reads anything at all cannot crowd out the others. */
  static final int PINS_OF_ONE_REQUEST_TYPE = 20_000;

  /** The planner keeps a count for each object on each node. */
  private static final int CELLS = 6_400_000;

  /** What is taken in, before the number of nodes is looked at. */
  public static final SampleLimits WIDEST = forNodes(1);

  public static SampleLimits forNodes(int nodes) {
    return new SampleLimits(50_000, Math.min(200_000, CELLS / Math.max(1, nodes)), 800_000);
  }

  SampleLimits half() {
    return new SampleLimits(requestTypes / 2, objects / 2, pins / 2);
  }
}
