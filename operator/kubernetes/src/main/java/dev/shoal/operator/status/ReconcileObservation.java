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
import io.fabric8.kubernetes.api.model.Condition;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/**
 * All that one pass of the reconciler learnt.
 *
 * @param refusal why a child or a certificate could not be made
 * @param withoutProgress the reading of the {@link ProgressClock}
 * @param attached these are counted, and no condition depends on them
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

  Optional<Condition> earlier(String type) {
    return Optional.ofNullable(cluster.getStatus()).flatMap(status -> status.condition(type));
  }

  /** Returns the earlier condition's reason, if that condition held for the present spec. */
  Optional<String> earlierReason(String type) {
    return earlier(type)
        .filter(condition ->
            ConditionState.holds(condition)
                && cluster.getMetadata().getGeneration().equals(condition.getObservedGeneration()))
        .map(Condition::getReason);
  }

  String describeCommand(String kind, String name) {
    return "kubectl describe -n %s %s %s".formatted(names().namespace(), kind, name);
  }

  String nameOf(PlanRecord plan) {
    return names().plan(plan.getProposal().getNumber());
  }
}
