package dev.shoal.spec;

import dev.shoal.control.CandidateNode;
import dev.shoal.control.DesiredFleet;
import dev.shoal.control.scaling.ScalingPolicy;
import dev.shoal.crds.cluster.AutoscalingSpec;
import dev.shoal.crds.cluster.CacheClusterSpec;
import dev.shoal.crds.cluster.NodeSpec;
import dev.shoal.crds.cluster.PlanningSpec;
import dev.shoal.crds.cluster.RequestTypeRuleSpec;
import dev.shoal.crds.cluster.RoutingSpec;
import dev.shoal.crds.cluster.SpecEnumNames;
import dev.shoal.fleet.v1.Consistency;
import dev.shoal.fleet.v1.HttpRules;
import dev.shoal.fleet.v1.PlanningSettings;
import dev.shoal.fleet.v1.RequestTypeRule;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;

/** Converts a CacheCluster's spec to the inputs of fleet control and the autoscaler. */
public final class DesiredFleetMapper {
  private DesiredFleetMapper() {}

  public static DesiredFleet of(
      CacheClusterSpec spec,
      List<CandidateNode> candidates,
      String analyzerAddress,
      Set<Integer> approvedPlans) {
    PlanningSpec planning = spec.planning();
    AutoscalingSpec scaling = spec.autoscaling();
    return new DesiredFleet(
        candidates,
        switch (spec.consistency().mode()) {
          case STRONG -> Consistency.CONSISTENCY_STRONG;
          case EVENTUAL -> Consistency.CONSISTENCY_EVENTUAL;
          case SNAPSHOT -> Consistency.CONSISTENCY_SNAPSHOT;
        },
        analyzerAddress,
        PlanningSettings.newBuilder()
            .setStrategy(SpecEnumNames.nameOf(planning.strategy()))
            .setReplication(SpecEnumNames.nameOf(planning.replication()))
            .setPlacement(SpecEnumNames.nameOf(planning.placement()))
            .setMaxBytesToMove(planning.bytesToMoveLimit())
            .setWindowMillis(planning.windowDuration().toMillis())
            .setDriftThresholdPercent(planning.driftThresholdPercent())
            .build(),
        planning.approval() == PlanningSpec.Approval.AUTOMATIC,
        approvedPlans,
        Duration.ofSeconds(spec.warmUpSeconds()),
        scaling == null || scaling.targetHitPercent() == null ? 0 : scaling.maxReplicas(),
        rulesOf(spec.routing()),
        List.of());
  }

  private static HttpRules rulesOf(RoutingSpec spec) {
    List<RequestTypeRuleSpec> requestTypes =
        Objects.requireNonNullElse(spec.requestTypes(), List.of());
    return HttpRules.newBuilder()
        .addAllIgnoredParameters(Objects.requireNonNullElse(spec.ignoredParameters(), List.of()))
        .setRequestTypeHeader(Objects.requireNonNullElse(spec.requestTypeHeader(), ""))
        .setHealthCheckPath(Objects.requireNonNullElse(spec.healthCheckPath(), ""))
        .setPreferOwnZone(spec.preferOwnZone())
        .addAllRequestTypes(requestTypes.stream().map(DesiredFleetMapper::ruleOf).toList())
        .build();
  }

  private static RequestTypeRule ruleOf(RequestTypeRuleSpec spec) {
    RequestTypeRule.Builder rule = RequestTypeRule.newBuilder().setPathPrefix(spec.pathPrefix());
    Optional.ofNullable(spec.cookie()).ifPresent(rule::setCookie);
    Optional.ofNullable(spec.header()).ifPresent(rule::setHeader);
    Optional.ofNullable(spec.queryParameter()).ifPresent(rule::setQueryParameter);
    Optional.ofNullable(spec.pathSegments()).ifPresent(rule::setPathSegments);
    return rule.build();
  }

  /**
   * Returns the autoscaler's policy, whose CPU target is a share of a whole CPU for each loop. On a
   * busy machine a node gets no more than its request, and would never reach such a target. So if
   * the spec sets a request, the target is a share of that.
   */
  public static ScalingPolicy policyOf(AutoscalingSpec spec, NodeSpec node) {
    double cpuPerLoop =
        node.cpu() == null ? 1 : Math.min(1, node.cpu().getNumericalAmount().doubleValue());
    return new ScalingPolicy(
        spec.minReplicas(),
        spec.maxReplicas(),
        cpuPerLoop * spec.targetCpuPercent() / 100.0,
        spec.targetHitPercent() == null
            ? OptionalDouble.empty()
            : OptionalDouble.of(spec.targetHitPercent() / 100.0),
        Duration.ofSeconds(spec.scaleUpSeconds()),
        Duration.ofSeconds(spec.scaleDownSeconds()));
  }
}
