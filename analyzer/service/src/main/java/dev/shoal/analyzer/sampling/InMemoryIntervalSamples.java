package dev.shoal.analyzer.sampling;

import dev.shoal.fleet.v1.NodeReport;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;

/** A window kept in memory, for a loop that has all the reports to itself. */
public final class InMemoryIntervalSamples implements IntervalSamples {
  private final Map<Long, SampleAccumulator> byStretch = new HashMap<>();

  public void add(long stretch, NodeReport report) {
    if (stretch != NONE) {
      byStretch
          .computeIfAbsent(stretch, _ -> new SampleAccumulator(SampleLimits.WIDEST))
          .add(report);
    }
  }

  public void retain(Set<Long> stretches) {
    byStretch.keySet().retainAll(stretches);
  }

  @Override
  public WorkloadSample sampleOf(long stretch) {
    SampleAccumulator tally = byStretch.get(stretch);
    return tally == null ? WorkloadSample.EMPTY : tally.sample();
  }
}
