package dev.shoal.analyzer.sampling;

import dev.shoal.fleet.v1.NodeReport;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;

/** A window kept in memory, for a loop that has all the reports to itself. */
public final class Tallies implements Stretches {
  private final Map<Long, Tally> byStretch = new HashMap<>();

  public void add(long stretch, NodeReport report) {
    if (stretch != NONE) {
      byStretch.computeIfAbsent(stretch, _ -> new Tally(Bounds.WIDEST)).add(report);
    }
  }

  public void retain(Set<Long> stretches) {
    byStretch.keySet().retainAll(stretches);
  }

  @Override
  public Sample sampleOf(long stretch) {
    Tally tally = byStretch.get(stretch);
    return tally == null ? Sample.EMPTY : tally.sample();
  }
}
