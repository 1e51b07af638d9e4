package dev.shoal.planner;

import dev.shoal.planner.model.Workload;
import java.util.BitSet;
import java.util.stream.IntStream;

/**
 * Finds the request types whose objects are replaced too quickly to plan for, such as a list of the
 * auctions that end soonest. Placing what they read would move objects that nobody reads again. The
 * idea is from Asad, <i>Dynamic Object Partitioning and Replication for Cooperative Cache</i>
 * (2021), section 3.2.5.
 */
public final class ChurnDetector {
  /**
   * A request type churns if more than this share of its later reads are of objects that nothing
   * read earlier.
   */
  private static final double MAX_NEW_SHARE = 0.9;

  /**
   * A request type with fewer earlier reads is not judged, because its objects may look new only
   * for lack of samples.
   */
  private static final double MIN_READS = 200;

  private ChurnDetector() {}

  /** Returns the request types that churn. Both workloads must use the same numbering. */
  public static BitSet of(Workload earlier, Workload later) {
    BitSet seen = new BitSet();
    IntStream.range(0, earlier.entries()).map(earlier::object).forEach(seen::set);
    BitSet churning = new BitSet();
    for (int request = 0; request < later.requests(); request++) {
      double fresh = 0;
      for (int entry = later.firstEntry(request); entry < later.firstEntry(request + 1); entry++) {
        fresh += seen.get(later.object(entry)) ? 0 : later.reads(entry);
      }
      if (earlier.load(request) >= MIN_READS && fresh > MAX_NEW_SHARE * later.load(request)) {
        churning.set(request);
      }
    }
    return churning;
  }
}
