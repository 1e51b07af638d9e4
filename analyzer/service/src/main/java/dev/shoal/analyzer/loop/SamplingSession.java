package dev.shoal.analyzer.loop;

import dev.shoal.analyzer.review.ReviewSamples;
import dev.shoal.analyzer.sampling.WorkloadSample;
import java.util.Set;
import java.util.function.LongSupplier;

/**
 * One stretch of the fine phase. Its evidence is due for review after three seconds of traffic,
 * then each time that has doubled, and from a whole window on every half window. So a first plan
 * comes soon, and a better one follows when there is more to go by. Its clock stands still without
 * traffic.
 */
final class SamplingSession {
  private static final long FIRST_REVIEW = 3000;
  private static final long LEAST_TRIAL = 1000;
  private static final long LEAST_GATHERED_CALLS = 200;
  private static final long LEAST_TRIAL_CALLS = 100;

  private final long window;
  private final LongSupplier newStretch;
  private WorkloadSample past;
  private long gathered;
  private long trial;
  private long gatheredCalls;
  private long trialCalls;
  private boolean sawTraffic;
  private long elapsed;
  private long lastReview;
  private long trialFrom = Long.MAX_VALUE;

  /**
   * @param past evidence from before that still holds
   */
  SamplingSession(long window, LongSupplier newStretch, WorkloadSample past) {
    this.window = window;
    this.newStretch = newStretch;
    this.past = past;
    gatherAnew();
  }

  /** Notes that so many calls were sampled, and returns the stretch that they belong to. */
  long add(long calls) {
    sawTraffic |= calls > 0;
    if (isInTrial()) {
      trialCalls += calls;
      return trial;
    }
    gatheredCalls += calls;
    return gathered;
  }

  Set<Long> stretches() {
    return Set.of(gathered, trial);
  }

  /** Lets time pass, and returns whether a trial has just begun. */
  boolean advance(long millis) {
    elapsed += sawTraffic ? millis : 0;
    sawTraffic = false;
    if (isInTrial() || elapsed < due() - trialLength() || gatheredCalls < LEAST_GATHERED_CALLS) {
      return false;
    }
    trialFrom = elapsed;
    return true;
  }

  boolean isDue() {
    return isInTrial() && elapsed - trialFrom >= trialLength() && trialCalls >= LEAST_TRIAL_CALLS;
  }

  /** Hands over the evidence, and gathers anew. What was seen a window ago counts about a third. */
  ReviewSamples takeEvidence() {
    double pastWeight = Math.exp((double) (lastReview - elapsed) / (double) window);
    double windowShare = Math.min(1, (double) elapsed / (double) window);
    ReviewSamples evidence = new ReviewSamples(past, pastWeight, gathered, trial, windowShare);
    gatherAnew();
    lastReview = elapsed;
    trialFrom = Long.MAX_VALUE;
    return evidence;
  }

  WorkloadSample past() {
    return past;
  }

  void remember(WorkloadSample reviewed) {
    past = reviewed;
  }

  boolean hasReviewedWholeWindow() {
    return lastReview >= window;
  }

  private void gatherAnew() {
    gathered = newStretch.getAsLong();
    trial = newStretch.getAsLong();
    gatheredCalls = 0;
    trialCalls = 0;
  }

  private boolean isInTrial() {
    return elapsed >= trialFrom;
  }

  private long due() {
    if (lastReview >= window) {
      return lastReview + window / 2;
    }
    long doubled = Math.max(FIRST_REVIEW, 2 * lastReview);
    return 3 * doubled > 2 * window && lastReview > 0 ? window : Math.min(doubled, window);
  }

  private long trialLength() {
    return Math.max(LEAST_TRIAL, Math.min(due(), window) / 5);
  }
}
