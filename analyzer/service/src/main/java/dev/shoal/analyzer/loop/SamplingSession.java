package dev.shoal.analyzer.loop;

import dev.shoal.analyzer.review.ReviewSamples;
import dev.shoal.analyzer.sampling.WorkloadSample;
import dev.shoal.analyzer.sampling.WorkloadSizeEstimator;
import dev.shoal.fleet.v1.NodeReport;
import dev.shoal.fleet.v1.RequestSample;
import java.util.Set;
import java.util.function.LongSupplier;

/**
 * A period in which the nodes sample their traffic, and the schedule of its reviews. Before each
 * review come two sampling intervals: a long one that a plan is made from, and then a short
 * <em>trial</em> that the plan is tested on.
 *
 * <p>A review is due after three seconds of traffic, then each time the elapsed time has doubled,
 * and from a whole window on each time it has grown by half, up to every twelve windows. So a first
 * plan comes soon, and a better one follows when there is more evidence. The session's clock stands
 * still while there is no traffic.
 */
final class SamplingSession {
  private static final long FIRST_REVIEW_MILLIS = 3000;
  private static final long MIN_TRIAL_MILLIS = 1000;
  private static final long MIN_GATHERED_CALLS = 200;
  private static final long MIN_TRIAL_CALLS = 100;
  static final long MIN_REVIEWED_CALLS = MIN_GATHERED_CALLS + MIN_TRIAL_CALLS;

  private static final int MAX_MEMORY_WINDOWS = 4;
  private static final int MAX_WINDOWS_BETWEEN_REVIEWS = 12;
  private static final int FREQUENT_REVIEWS_PER_WINDOW = 10;

  private final long windowMillis;
  private final LongSupplier newInterval;
  private final WorkloadSizeEstimator size = new WorkloadSizeEstimator();
  private WorkloadSample past;
  private long gatheringInterval;
  private long trialInterval;
  private long gatheredCalls;
  private long trialCalls;
  private boolean sawTraffic;
  private boolean reviewsOften;
  private long elapsedMillis;
  private long lastReviewMillis;
  private long trialFromMillis = Long.MAX_VALUE;

  /**
   * Starts a session.
   *
   * @param past evidence from an earlier session that is still valid
   */
  SamplingSession(long windowMillis, LongSupplier newInterval, WorkloadSample past) {
    this.windowMillis = windowMillis;
    this.newInterval = newInterval;
    this.past = past;
    startIntervals();
  }

  /**
   * Counts a report's sampled calls, and returns the number of the sampling interval that they
   * belong to.
   */
  long add(NodeReport report) {
    size.record(report, elapsedMillis, isInTrial());
    long calls = report.getRequestsList().stream().mapToLong(RequestSample::getCalls).sum();
    sawTraffic |= calls > 0;
    if (isInTrial()) {
      trialCalls += calls;
      return trialInterval;
    }
    gatheredCalls += calls;
    return gatheringInterval;
  }

  Set<Long> intervals() {
    return Set.of(gatheringInterval, trialInterval);
  }

  /** Lets time pass, and begins the trial when it is due. */
  void advance(long millis) {
    elapsedMillis += sawTraffic ? millis : 0;
    sawTraffic = false;
    if (!isInTrial()
        && elapsedMillis >= dueMillis() - trialMillis()
        && gatheredCalls >= MIN_GATHERED_CALLS) {
      trialFromMillis = elapsedMillis;
    }
  }

  boolean isDue() {
    return isInTrial()
        && elapsedMillis - trialFromMillis >= trialMillis()
        && trialCalls >= MIN_TRIAL_CALLS;
  }

  /**
   * Hands over the evidence for a review, and starts new sampling intervals. Older evidence decays
   * exponentially, so that what was seen {@link #memoryAt} ago counts about a third.
   */
  ReviewSamples takeEvidence() {
    double pastWeight =
        Math.exp((double) (lastReviewMillis - elapsedMillis) / (double) memoryAt(elapsedMillis));
    double windowShare = Math.min(1, (double) elapsedMillis / (double) windowMillis);
    ReviewSamples evidence =
        new ReviewSamples(
            past,
            pastWeight,
            gatheringInterval,
            trialInterval,
            windowShare,
            size.take(elapsedMillis - windowMillis));
    startIntervals();
    lastReviewMillis = elapsedMillis;
    trialFromMillis = Long.MAX_VALUE;
    return evidence;
  }

  /**
   * A review of groups mostly ends at a cheap first test, so those come at a short, fixed interval.
   */
  void reviewOften(boolean often) {
    reviewsOften = often;
  }

  WorkloadSample past() {
    return past;
  }

  void remember(WorkloadSample reviewed) {
    past = reviewed;
  }

  boolean hasReviewedWholeWindow() {
    return lastReviewMillis >= windowMillis;
  }

  /**
   * Returns the time over which evidence decays to a third. It grows with the session, because
   * traffic that has been steady for long is likely to stay so.
   */
  private long memoryAt(long millis) {
    return Math.clamp(millis / 2, windowMillis, MAX_MEMORY_WINDOWS * windowMillis);
  }

  private void startIntervals() {
    gatheringInterval = newInterval.getAsLong();
    trialInterval = newInterval.getAsLong();
    gatheredCalls = 0;
    trialCalls = 0;
  }

  private boolean isInTrial() {
    return elapsedMillis >= trialFromMillis;
  }

  private long dueMillis() {
    if (reviewsOften) {
      return lastReviewMillis
          + Math.max(FIRST_REVIEW_MILLIS, windowMillis / FREQUENT_REVIEWS_PER_WINDOW);
    }
    if (lastReviewMillis >= windowMillis) {
      return lastReviewMillis
          + Math.min(lastReviewMillis / 2, MAX_WINDOWS_BETWEEN_REVIEWS * windowMillis);
    }
    long doubled = Math.max(FIRST_REVIEW_MILLIS, 2 * lastReviewMillis);
    return 3 * doubled > 2 * windowMillis && lastReviewMillis > 0
        ? windowMillis
        : Math.min(doubled, windowMillis);
  }

  private long trialMillis() {
    if (reviewsOften) {
      return Math.max(MIN_TRIAL_MILLIS, (dueMillis() - lastReviewMillis) / 2);
    }
    return Math.max(MIN_TRIAL_MILLIS, Math.min(dueMillis(), memoryAt(lastReviewMillis)) / 5);
  }
}
