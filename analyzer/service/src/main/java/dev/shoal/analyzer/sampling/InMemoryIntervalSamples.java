package dev.shoal.analyzer.sampling;

import dev.shoal.fleet.v1.NodeReport;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;

/**
 * Keeps the samples of each sampling interval in this process, for a loop that receives every
 * report itself, as in a simulation.
 */
public final class InMemoryIntervalSamples implements IntervalSamples {
  private final Map<Long, SampleAccumulator> byInterval = new HashMap<>();

  public void add(long interval, NodeReport report) {
    if (interval != NONE) {
      byInterval
          .computeIfAbsent(interval, _ -> new SampleAccumulator(AnalyzerBounds.DEFAULT.samples()))
          .add(report);
    }
  }

  public void retain(Set<Long> intervals) {
    byInterval.keySet().retainAll(intervals);
  }

  @Override
  public WorkloadSample sampleOf(long interval) {
    SampleAccumulator accumulator = byInterval.get(interval);
    return accumulator == null ? WorkloadSample.EMPTY : accumulator.sample();
  }
}
