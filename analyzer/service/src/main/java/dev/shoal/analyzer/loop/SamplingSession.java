package dev.shoal.analyzer.loop;

import dev.shoal.analyzer.review.ReviewSamples;
import dev.shoal.analyzer.sampling.WorkloadSample;
import java.util.Set;
import java.util.function.LongSupplier;

/**
 * A period in which the nodes sample their traffic, and the schedule of its reviews. Before each
 * review come two sampling intervals: a long one that a plan is made from, and then a short
 * <em>trial</em> that the plan is tested on.
 *
 * <p>A review is due after three seconds of traffic, then each time the elapsed time has doubled,
 * and from a whole window on every half window. So a first plan comes soon, and a better one
 * follows when there is more evidence. The session's clock stands still while there is no traffic.
 */
final class SamplingSession {
  private static final long FIRST_REVIEW_MILLIS = 3000;
  private static final long MIN_TRIAL_MILLIS = 1000;
  private static final long MIN_GATHERED_CALLS = 200;
  private static final long MIN_TRIAL_CALLS = 100;

  private final long windowMillis;
  private final LongSupplier newInterval;
  private WorkloadSample past;
  private long gatheringInterval;
  private long trialInterval;
  private long gatheredCalls;
  private long trialCalls;
  private boolean sawTraffic;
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

  /** Counts sampled calls, and returns the number of the sampling interval that they belong to. */
  long add(long calls) {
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

  /** Lets time pass, and returns whether a trial has just begun. */
  boolean advance(long millis) {
    elapsedMillis += sawTraffic ? millis : 0;
    sawTraffic = false;
    if (isInTrial()
        || elapsedMillis < dueMillis() - trialMillis()
        || gatheredCalls < MIN_GATHERED_CALLS) {
      return false;
    }
    trialFromMillis = elapsedMillis;
    return true;
  }

  boolean isDue() {
    return isInTrial()
        && elapsedMillis - trialFromMillis >= trialMillis()
        && trialCalls >= MIN_TRIAL_CALLS;
  }

  /**
   * Hands over the evidence for a review, and starts new sampling intervals. Older evidence decays
   * exponentially, so that what was seen a window ago counts about a third.
   */
  ReviewSamples takeEvidence() {
    double pastWeight =
        Math.exp((double) (lastReviewMillis - elapsedMillis) / (double) windowMillis);
    double windowShare = Math.min(1, (double) elapsedMillis / (double) windowMillis);
    ReviewSamples evidence =
        new ReviewSamples(past, pastWeight, gatheringInterval, trialInterval, windowShare);
    startIntervals();
    lastReviewMillis = elapsedMillis;
    trialFromMillis = Long.MAX_VALUE;
    return evidence;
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
    if (lastReviewMillis >= windowMillis) {
      return lastReviewMillis + windowMillis / 2;
    }
    long doubled = Math.max(FIRST_REVIEW_MILLIS, 2 * lastReviewMillis);
    return 3 * doubled > 2 * windowMillis && lastReviewMillis > 0
        ? windowMillis
        : Math.min(doubled, windowMillis);
  }

  private long trialMillis() {
    return Math.max(MIN_TRIAL_MILLIS, Math.min(dueMillis(), windowMillis) / 5);
  }
}
