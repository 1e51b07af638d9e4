package dev.shoal.operator.status;

import dev.shoal.control.FleetStatus;
import dev.shoal.crds.cluster.CacheCluster;
import dev.shoal.crds.cluster.CacheClusterSpec;
import dev.shoal.fleet.v1.AnalyzerStatus;
import dev.shoal.fleet.v1.PlanRecord;
import dev.shoal.operator.children.ChildNames;
import dev.shoal.operator.rollout.AttachedPod;
import dev.shoal.operator.rollout.FleetSize;
import dev.shoal.operator.rollout.ObservedFleet;
import dev.shoal.operator.rollout.PodRollout;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/**
 * All that one pass of the reconciler learnt.
 *
 * @param refusal why a child or a certificate could not be made
 * @param withoutProgress the reading of the {@link ProgressClock}
 * @param attached the attached pods, which the status counts but on which no condition depends
 */
public record ReconcileObservation(
    CacheCluster cluster,
    PodRollout rollout,
    FleetSize size,
    Optional<ConditionReason> refusal,
    Duration withoutProgress,
    List<AttachedPod> attached) {
  CacheClusterSpec spec() {
    return cluster.getSpec();
  }

  ChildNames names() {
    return ChildNames.of(cluster);
  }

  ObservedFleet fleet() {
    return rollout.fleet();
  }

  Optional<FleetStatus> control() {
    return fleet().control();
  }

  Optional<AnalyzerStatus> analyzer() {
    return control().flatMap(FleetStatus::analyzer);
  }

  ReportedConditions reported() {
    return new ReportedConditions(cluster);
  }

  String describeCommand(String kind, String name) {
    return "kubectl describe -n %s %s %s".formatted(names().namespace(), kind, name);
  }

  String nameOf(PlanRecord plan) {
    return names().plan(plan.getProposal().getNumber());
  }
}
