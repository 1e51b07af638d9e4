package dev.shoal.sidecar.routing;

import java.util.function.IntPredicate;

/**
 * The work that each member has been sent beyond its share: a bucket that drains at the mean rate
 * times a tolerance. Over any stretch, a member that is kept within {@link #limit} thus gets at
 * most that rate, plus one bucketful.
 *
 * <p>Requests in flight would be the usual measure, but with few of them at a time chance alone
 * puts a member far over the mean, and each such spill reads from a cold node. A bucket of hundreds
 * of requests takes up chance and short bursts, so that only a lasting skew spills.
 */
final class MemberLoadBuckets {
  /** A bucket holds this share of the requests that a member has had, within the next two. */
  private static final double DEPTH_SHARE = 0.03;

  private static final int LEAST_DEPTH = 20;
  private static final int MOST_DEPTH = 500;
  private static final int RUN_REQUESTS = 16;

  /** The mean size of a request is taken over about so many. */
  private static final int SIZES_REMEMBERED = 4096;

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

  /** The most that a member may have and still be sent more. */
  double limit() {
    return meanSize
        * Math.clamp(DEPTH_SHARE * requests / Math.max(1, work.length), LEAST_DEPTH, MOST_DEPTH);
  }

  /** The lead that one member of a split route takes before another has its turn. */
  double run() {
    return Math.min(RUN_REQUESTS * meanSize, limit() / 2);
  }

  /** The work is the share of the usable members only. */
  void add(int member, int amount, IntPredicate usable) {
    requests++;
    meanSize += (amount - meanSize) / Math.min(requests, SIZES_REMEMBERED);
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
