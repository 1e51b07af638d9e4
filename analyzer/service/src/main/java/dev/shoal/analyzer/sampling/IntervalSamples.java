package dev.shoal.analyzer.sampling;

/** The samples of a window, by the numbers that the loop gives to its stretches of time. */
public interface IntervalSamples {
  /** The number under which samples are thrown away. */
  long NONE = 0;

  WorkloadSample sampleOf(long stretch);
}
