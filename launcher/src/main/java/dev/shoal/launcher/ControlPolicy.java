package dev.shoal.launcher;

import dev.shoal.control.CandidateNode;
import dev.shoal.control.DesiredFleet;
import dev.shoal.fleet.v1.Consistency;
import dev.shoal.fleet.v1.PlanningSettings;
import java.time.Duration;
import java.util.List;
import java.util.Set;

/** What fleet control should make of a local fleet's nodes: their consistency and planning. */
@FunctionalInterface
public interface ControlPolicy {
  /**
   * @param analyzerAddress the analyzer's gRPC address, or empty if the fleet has no analyzer
   */
  DesiredFleet desiredFleet(List<CandidateNode> nodes, String analyzerAddress);

  /** Fixed settings, under which every plan is approved automatically. */
  static ControlPolicy of(Consistency consistency, PlanningSettings planning) {
    return (nodes, analyzerAddress) ->
        new DesiredFleet(nodes, consistency, analyzerAddress, planning, true, Set.of());
  }

  /** Planning with cost-based replication, which samples for {@code window} to make a plan. */
  static PlanningSettings planning(String strategy, Duration window) {
    return PlanningSettings.newBuilder()
        .setStrategy(strategy)
        .setReplication("CostBased")
        .setWindowMillis(window.toMillis())
        .setDriftThresholdPercent(10)
        .build();
  }
}
