package dev.shoal.crds.fleet;

import dev.shoal.control.Candidate;
import dev.shoal.control.DesiredFleet;
import dev.shoal.crds.cluster.CacheClusterSpec;
import dev.shoal.crds.cluster.PlanningSpec;
import dev.shoal.fleet.v1.Consistency;
import dev.shoal.fleet.v1.PlanningSettings;
import java.util.List;
import java.util.Set;

/** Puts a spec into the terms that control takes. */
public final class DesiredFleets {
  private DesiredFleets() {}

  public static DesiredFleet of(
      CacheClusterSpec spec,
      List<Candidate> candidates,
      String analyzerAddress,
      Set<Integer> approvedPlans) {
    PlanningSpec planning = spec.planning();
    return new DesiredFleet(
        candidates,
        switch (spec.consistency().mode()) {
          case STRONG -> Consistency.CONSISTENCY_STRONG;
          case EVENTUAL -> Consistency.CONSISTENCY_EVENTUAL;
        },
        analyzerAddress,
        PlanningSettings.newBuilder()
            .setStrategy(Choices.nameOf(planning.strategy()))
            .setReplication(Choices.nameOf(planning.replication()))
            .setWindowMillis(planning.windowDuration().toMillis())
            .setDriftThresholdPercent(planning.driftThresholdPercent())
            .build(),
        planning.approval() == PlanningSpec.Approval.AUTOMATIC,
        approvedPlans);
  }
}
