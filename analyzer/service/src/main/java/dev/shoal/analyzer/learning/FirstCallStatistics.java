package dev.shoal.analyzer.learning;

/**
 * What the first sampled calls of request types show. Any later call finds its own votes on its
 * objects, which makes even meaningless labels look right, so only first calls measure them fairly.
 *
 * @param affinity how often an object that was held out of the choice of a call's label turned out
 *     to be in that group, or in one on the same node
 * @param awayShare the share of reads that were not local, which is what a call meets on a node
 *     that its objects do not belong to
 */
public record FirstCallStatistics(double affinity, double awayShare) {
  /** Each figure is a moving average over about this many calls. */
  private static final int CALLS_AVERAGED = 4000;

  /** Collects the figures. */
  static final class Averager {
    private double affinity;
    private double awayShare;
    private int calls;

    void add(boolean heldOutAgrees, double away) {
      calls = Math.min(CALLS_AVERAGED, calls + 1);
      affinity += ((heldOutAgrees ? 1 : 0) - affinity) / calls;
      awayShare += (away - awayShare) / calls;
    }

    /**
     * With no first calls, as when a plan already had every request type, the labels are trusted.
     */
    FirstCallStatistics result() {
      return new FirstCallStatistics(calls == 0 ? 1 : affinity, awayShare);
    }
  }
}
