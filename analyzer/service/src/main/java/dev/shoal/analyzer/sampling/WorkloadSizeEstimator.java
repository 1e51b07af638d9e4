package dev.shoal.analyzer.sampling;

import dev.shoal.fleet.v1.NodeReport;
import dev.shoal.fleet.v1.RequestSample;

/**
 * Measures whether one window of samples can describe the workload. Times are on the clock of a
 * sampling session.
 */
public final class WorkloadSizeEstimator {
  private final RecentHashSketch objects = new RecentHashSketch();
  private final RecentHashSketch requestTypes = new RecentHashSketch();
  private double reads;
  private double missedReads;
  private double firstReads;

  /** With {@code inTrial}, the report also counts towards {@link WorkloadSize#unseenShare}. */
  public void record(NodeReport report, long nowMillis, boolean inTrial) {
    for (RequestSample sample : report.getRequestsList()) {
      requestTypes.add(sample.getRequestType(), nowMillis);
      long first = 0;
      for (int key = 0; key < sample.getKeysCount(); key++) {
        first += objects.add(sample.getKeys(key), nowMillis);
      }
      if (inTrial) {
        long sampled = SampledReads.of(sample);
        reads += (double) sampled;
        firstReads += (double) first;
        missedReads += sample.getMissedReads();
      }
    }
  }

  /** Returns the size so far, starts counting a new trial, and forgets what is older than given. */
  public WorkloadSize take(long forgetBeforeMillis) {
    WorkloadSize size =
        new WorkloadSize(
            requestTypes.distinct(),
            objects.distinct(),
            Math.max(0, firstReads - missedReads) / Math.max(1, reads));
    reads = 0;
    missedReads = 0;
    firstReads = 0;
    objects.forgetBefore(forgetBeforeMillis);
    requestTypes.forgetBefore(forgetBeforeMillis);
    return size;
  }
}
