package dev.shoal.sidecar.routing;

import java.util.function.IntPredicate;

/**
 * The work lately sent to each member, fading with the count of requests.
 *
 * <p>Requests in flight would be the usual measure, but with few of them at a time chance alone
 * puts a member far over the mean, and each such spill reads from a cold node. Over hundreds of
 * requests a member, chance stays within the tolerance and only a lasting skew spills.
 */
final class RecentLoad {
  private static final int HALF_LIFE_REQUESTS_PER_MEMBER = 512;

  /** The lead that a member may always have, so that nothing spills on the first few requests. */
  private static final int SLACK_REQUESTS = 20;

  private final double[] work;
  private final double tolerance;
  private double requests;
  private int requestsSinceHalving;

  RecentLoad(int members, double tolerance) {
    this.work = new double[members];
    this.tolerance = tolerance;
  }

  double of(int member) {
    return work[member];
  }

  /** The most work that a member may have had and still be sent more. Some usable one has less. */
  double bound(IntPredicate usable) {
    double total = 0;
    int count = 0;
    for (int member = 0; member < work.length; member++) {
      if (usable.test(member)) {
        total += work[member];
        count++;
      }
    }
    double mean = total / Math.max(count, 1);
    if (count < work.length) {
      raiseUnusableTo(mean, usable);
    }
    return tolerance * mean + SLACK_REQUESTS * total / Math.max(requests, 1);
  }

  void add(int member, int amount) {
    work[member] += amount;
    requests++;
    if (++requestsSinceHalving == HALF_LIFE_REQUESTS_PER_MEMBER * work.length) {
      requestsSinceHalving = 0;
      requests /= 2;
      for (int i = 0; i < work.length; i++) {
        work[i] /= 2;
      }
    }
  }

  // A member that came back looking idle would be sent everyone else's requests.
  private void raiseUnusableTo(double mean, IntPredicate usable) {
    for (int member = 0; member < work.length; member++) {
      if (!usable.test(member)) {
        work[member] = Math.max(work[member], mean);
      }
    }
  }
}
