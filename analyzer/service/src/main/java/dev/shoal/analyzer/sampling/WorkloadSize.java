package dev.shoal.analyzer.sampling;

/**
 * How large the workload of about one window is, whether or not it fits in the evidence.
 *
 * @param unseenShare the share of a trial's reads that were of objects which the fleet held, but
 *     which the window before had not seen
 */
public record WorkloadSize(long requestTypes, long objects, double unseenShare) {
  public boolean exceeds(SampleLimits limits) {
    return requestTypes > limits.requestTypes() || objects > limits.objects();
  }
}
