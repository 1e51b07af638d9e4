package dev.shoal.analyzer.sampling;

/**
 * The stored samples of each sampling interval, by the number that the loop gave to the interval.
 */
public interface IntervalSamples {
  /** Stands for no interval. Samples that are reported under it are discarded. */
  long NONE = 0;

  WorkloadSample sampleOf(long interval);
}
