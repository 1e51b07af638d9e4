package dev.shoal.cli.replay;

import dev.shoal.cache.v1.Outcome;
import dev.shoal.planner.model.CostWeights;
import dev.shoal.planner.model.PlanScore;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Counts how reads ended, and which nodes served them. It is thread-safe. */
final class ReplayCounters {
  private final Map<String, Long> readsByNode = new HashMap<>();
  private long remote;
  private long missed;

  synchronized void add(String node, Outcome outcome) {
    readsByNode.merge(node, 1L, Long::sum);
    remote += outcome == Outcome.OUTCOME_REMOTE ? 1 : 0;
    missed += outcome == Outcome.OUTCOME_MISS ? 1 : 0;
  }

  synchronized PlanScore score(List<String> nodes, long extraCopiesWritten) {
    double[] reads =
        nodes.stream().mapToDouble(node -> readsByNode.getOrDefault(node, 0L)).toArray();
    return PlanScore.ofCounts(
        (double) remote, (double) missed, (double) extraCopiesWritten, reads, CostWeights.DEFAULT);
  }
}
