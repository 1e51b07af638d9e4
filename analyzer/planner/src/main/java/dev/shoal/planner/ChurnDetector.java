package dev.shoal.planner;

import dev.shoal.planner.model.Workload;
import java.util.BitSet;
import java.util.stream.IntStream;

/**
 * Finds the request types whose objects pass too quickly to plan for, such as a list of what ends
 * soonest (Asad, 3.2.5). Placing what they read would move objects that nobody reads again.
 */
public final class ChurnDetector {
  /** The share of a request type's later reads that are of objects which nothing read earlier. */
  private static final double MOST_NEW = 0.9;

  /** With fewer earlier reads than this, its objects are new only for not having been seen. */
  private static final double LEAST_READS = 200;

  private ChurnDetector() {}

  /** Both workloads are numbered alike. */
  public static BitSet of(Workload earlier, Workload later) {
    BitSet seen = new BitSet();
    IntStream.range(0, earlier.pins()).map(earlier::object).forEach(seen::set);
    BitSet churning = new BitSet();
    for (int request = 0; request < later.requests(); request++) {
      double fresh = 0;
      for (int pin = later.firstPin(request); pin < later.firstPin(request + 1); pin++) {
        fresh += seen.get(later.object(pin)) ? 0 : later.reads(pin);
      }
      if (earlier.load(request) >= LEAST_READS && fresh > MOST_NEW * later.load(request)) {
        churning.set(request);
      }
    }
    return churning;
  }
}
