package dev.shoal.operator.status;

import dev.shoal.control.FleetStatus;
import dev.shoal.crds.cluster.CacheCluster;
import dev.shoal.crds.cluster.CacheClusterSpec;
import dev.shoal.fleet.v1.AnalyzerStatus;
import dev.shoal.fleet.v1.PlanRecord;
import dev.shoal.operator.children.Names;
import dev.shoal.operator.rollout.Fleet;
import dev.shoal.operator.rollout.Rollout;
import dev.shoal.operator.rollout.Size;
import io.fabric8.kubernetes.api.model.Condition;
import java.util.Optional;

/**
 * All that one pass of the reconciler learnt.
 *
 * @param refusal why a child or a certificate could not be made
 */
public record Observation(
    CacheCluster cluster, Rollout rollout, Size size, Optional<Finding> refusal) {
  CacheClusterSpec spec() {
    return cluster.getSpec();
  }

  Names names() {
    return Names.of(cluster);
  }

  Fleet fleet() {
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

  String nameOf(PlanRecord plan) {
    return names().plan(plan.getProposal().getNumber());
  }
}
