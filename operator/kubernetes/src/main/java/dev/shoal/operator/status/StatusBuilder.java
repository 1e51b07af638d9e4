package dev.shoal.operator.status;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import dev.shoal.control.FleetStatus;
import dev.shoal.crds.cluster.AttachedStatus;
import dev.shoal.crds.cluster.CacheCluster;
import dev.shoal.crds.cluster.CacheClusterSpec;
import dev.shoal.crds.cluster.CacheClusterStatus;
import dev.shoal.crds.cluster.ReadPercentages;
import dev.shoal.crds.cluster.ServiceSpec;
import dev.shoal.crds.cluster.SpecEnumNames;
import dev.shoal.fleet.v1.AnalyzerStatus;
import dev.shoal.fleet.v1.Member;
import dev.shoal.fleet.v1.NodeStatus;
import dev.shoal.operator.children.PodComponent;
import dev.shoal.operator.rollout.FleetSize;
import dev.shoal.operator.rollout.ObservedFleet;
import dev.shoal.protocol.routing.AttachedNodes;
import dev.shoal.runtime.tls.CertificateRole;
import io.fabric8.kubernetes.api.model.Condition;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Builds a CacheCluster's status. The same observation gives an equal status, so that the
 * reconciler can skip the write.
 */
public final class StatusBuilder {
  /**
   * The shares of reads are rewritten only when one has changed by this much, so that noise causes
   * no writes.
   */
  private static final int MIN_CHANGE_PERCENT = 2;

  private static final CacheClusterStatus NOTHING_SEEN =
      new CacheClusterStatus(-1, 0, 0, null, null, null, null, null, null, List.of(), null);

  private StatusBuilder() {}

  public static CacheClusterStatus of(ReconcileObservation seen, Instant now) {
    CacheCluster cluster = seen.cluster();
    ObservedFleet fleet = seen.fleet();
    List<ConditionState> states = new ArrayList<>(new HealthConditions(seen).conditions());
    states.addAll(
        List.of(
            PlanningConditions.drift(seen, now),
            PlanningConditions.plan(seen),
            CorePinningCondition.of(seen),
            scalingLimited(seen.size()),
            noSpareMajority(fleet.wanted()),
            cacheExposed(seen.spec())));
    return new CacheClusterStatus(
        cluster.getMetadata().getGeneration(),
        fleet.pods().size(),
        (int) fleet.pods().stream().filter(fleet::isServing).count(),
        PodComponent.FLEET.selector(seen.names()).entrySet().stream()
            .map(label -> label.getKey() + "=" + label.getValue())
            .collect(joining(",")),
        seen.names().cacheAddress(seen.spec()),
        seen.names().secretOf(CertificateRole.CLIENT),
        seen.size().step().orElse(null),
        seen.control().flatMap(FleetStatus::appliedPlan).map(seen::nameOf).orElse(null),
        reads(seen).orElse(null),
        conditions(cluster, states, now),
        attached(seen).orElse(null));
  }

  public static CacheClusterStatus ofUnreadable(CacheCluster cluster, Instant now) {
    return ofBlocked(
        cluster,
        new ConditionReason(
            "SpecUnreadable",
            "The spec holds a value that this operator cannot read, which its log names. Correct the value, or upgrade the operator."),
        now);
  }

  /**
   * Builds the status of a fleet that the operator cannot reconcile at all. Its pods keep running,
   * so the last status is kept, except for the shares of recent reads, which would go stale.
   */
  public static CacheClusterStatus ofBlocked(
      CacheCluster cluster, ConditionReason cause, Instant now) {
    List<ConditionState> states =
        List.of(
            new ConditionState(ConditionState.READY, false, cause),
            new ConditionState(ConditionState.STALLED, true, cause));
    CacheClusterStatus last = requireNonNullElse(cluster.getStatus(), NOTHING_SEEN);
    return new CacheClusterStatus(
        cluster.getMetadata().getGeneration(),
        last.replicas(),
        last.readyReplicas(),
        last.selector(),
        last.endpoint(),
        last.clientSecret(),
        last.autoscaling(),
        last.plan(),
        null,
        conditions(cluster, states, now),
        last.attached());
  }

  private static Optional<AttachedStatus> attached(ReconcileObservation seen) {
    if (seen.attached().isEmpty() && seen.spec().attach() == null) {
      return Optional.empty();
    }
    Set<String> serving = seen.control().map(StatusBuilder::servingAttached).orElse(Set.of());
    return Optional.of(
        new AttachedStatus(
            seen.attached().size(),
            (int) seen.attached().stream().filter(pod -> serving.contains(pod.name())).count()));
  }

  private static Set<String> servingAttached(FleetStatus control) {
    return AttachedNodes.active(control.view()).stream()
        .map(Member::getName)
        .filter(name ->
            control.attached().getOrDefault(name, NodeStatus.getDefaultInstance()).getServing())
        .collect(toSet());
  }

  private static ConditionState scalingLimited(FleetSize size) {
    return ConditionState.of(
        ConditionState.SCALING_LIMITED,
        size.limit().map(cause -> new ConditionReason(cause.reason(), cause.message())),
        size.step().isPresent()
            ? new ConditionReason("WithinRange", "Nothing keeps the autoscaler from its targets.")
            : new ConditionReason(
                "AutoscalingOff",
                "The size is spec.replicas. Set spec.autoscaling to have it follow the load."));
  }

  private static ConditionState noSpareMajority(int wanted) {
    return ConditionState.of(
        ConditionState.NO_SPARE_MAJORITY,
        Optional.of(
                new ConditionReason(
                    "FewerThanThreePods",
                    "If one pod fails, every read misses and every write waits until the operator has"
                        + " replaced it. With 3 pods or more, the others carry on."))
            .filter(_ -> wanted == 1 || wanted == 2),
        wanted == 0
            ? new ConditionReason("ScaledToZero", "The fleet has no pods to lose.")
            : new ConditionReason("MajorityToSpare", "A majority remains if one pod fails."));
  }

  private static ConditionState cacheExposed(CacheClusterSpec spec) {
    ServiceSpec service = spec.service();
    return spec.application() == null
            && service.memcached()
            && service.type() != ServiceSpec.Type.CLUSTER_IP
        ? new ConditionState(
            ConditionState.CACHE_EXPOSED,
            true,
            "MemcachedPublished",
            "The %s Service publishes memcached, which has no authentication, outside the cluster. Whoever reaches it can read and write every key. Use ClusterIP, or limit the callers with spec.service.annotations, spec.service.loadBalancerSourceRanges or spec.networkPolicy.clients."
                .formatted(SpecEnumNames.nameOf(service.type())))
        : new ConditionState(
            ConditionState.CACHE_EXPOSED,
            false,
            "NotExposed",
            "No Service publishes the cache outside the cluster without authentication.");
  }

  private static List<Condition> conditions(
      CacheCluster cluster, List<ConditionState> states, Instant now) {
    ReportedConditions reported = new ReportedConditions(cluster);
    return states.stream()
        .map(state ->
            state.toCondition(
                reported.find(state.type()), cluster.getMetadata().getGeneration(), now))
        .toList();
  }

  private static Optional<ReadPercentages> reads(ReconcileObservation seen) {
    Optional<ReadPercentages> shown =
        Optional.ofNullable(seen.cluster().getStatus()).map(CacheClusterStatus::reads);
    return seen.analyzer()
        .filter(AnalyzerStatus::hasRecent)
        .map(analyzer -> ReadPercentages.of(analyzer.getRecent()))
        .map(recent -> shown.filter(earlier -> isClose(earlier, recent)).orElse(recent));
  }

  private static boolean isClose(ReadPercentages a, ReadPercentages b) {
    return IntStream.of(
            a.localPercent() - b.localPercent(),
            a.remotePercent() - b.remotePercent(),
            a.missPercent() - b.missPercent())
        .allMatch(move -> Math.abs(move) < MIN_CHANGE_PERCENT);
  }
}
