package dev.shoal.sidecar.routing;

import java.util.function.IntPredicate;

/**
 * Measures the work that each member has been sent beyond its share, with one leaky bucket for
 * each. A bucket drains at the mean rate of work times a tolerance. Over any period, a member that
 * is kept within {@link #limit} therefore gets at most that rate, plus one full bucket.
 *
 * <p>Requests in flight would be the usual measure of load. But with few of them at a time, chance
 * alone puts a member far over the mean, and each request that then spills to another member reads
 * from a node that lacks its objects. A bucket of hundreds of requests absorbs chance and short
 * bursts, so that only a lasting skew spills.
 */
final class MemberLoadBuckets {
  /**
   * A bucket's depth, in requests, is this share of the requests so far per member, kept between
   * {@link #MIN_DEPTH} and {@link #MAX_DEPTH}.
   */
  private static final double DEPTH_SHARE = 0.03;

  private static final int MIN_DEPTH = 20;
  private static final int MAX_DEPTH = 500;
  private static final int RUN_REQUESTS = 16;

  /** The mean size of a request is a moving average over about this many requests. */
  private static final int MEAN_SIZE_WINDOW = 4096;

  private final double[] work;
  private final double tolerance;
  private double requests;
  private double meanSize;

  MemberLoadBuckets(int members, double tolerance) {
    this.work = new double[members];
    this.tolerance = tolerance;
  }

  double of(int member) {
    return work[member];
  }

  /** Returns the bucket's depth in units of work. A member with more than this is overloaded. */
  double limit() {
    return meanSize
        * Math.clamp(DEPTH_SHARE * requests / Math.max(1, work.length), MIN_DEPTH, MAX_DEPTH);
  }

  /**
   * Returns how much more work one member of a split route may have than the least busy one, before
   * requests switch to that one.
   */
  double runAllowance() {
    return Math.min(RUN_REQUESTS * meanSize, limit() / 2);
  }

  /**
   * Adds work to a member's bucket, and drains every bucket by a fair share of it times the
   * tolerance. The share is computed over the usable members only.
   */
  void add(int member, int amount, IntPredicate usable) {
    requests++;
    meanSize += (amount - meanSize) / Math.min(requests, MEAN_SIZE_WINDOW);
    work[member] += amount;
    int sharing = 0;
    for (int other = 0; other < work.length; other++) {
      sharing += usable.test(other) ? 1 : 0;
    }
    double drained = tolerance * amount / Math.max(1, sharing);
    for (int other = 0; other < work.length; other++) {
      work[other] = work[other] > drained ? work[other] - drained : 0;
    }
  }
}
