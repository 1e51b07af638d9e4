package dev.shoal.operator.rollout;

import dev.shoal.control.FleetStatus;
import dev.shoal.control.scaling.Autoscaler;
import dev.shoal.control.scaling.ScalingPolicy;
import dev.shoal.control.scaling.ScalingReason;
import dev.shoal.crds.cluster.AutoscalingSpec;
import dev.shoal.crds.cluster.AutoscalingStatus;
import dev.shoal.crds.cluster.CacheCluster;
import dev.shoal.crds.cluster.CacheClusterSpec;
import dev.shoal.crds.cluster.CacheClusterStatus;
import dev.shoal.spec.DesiredFleetMapper;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Decides one fleet's size from {@code spec.replicas}, {@code spec.paused} and the autoscaler. The
 * autoscaler's choice is kept in the status, so that it survives a change of leader.
 */
public final class FleetSizer {
  private @Nullable Autoscaler scaler;
  private @Nullable AutoscalingStatus step;

  /**
   * Returns the size that the fleet should have now.
   *
   * @param present the fleet as it is, whose {@code wanted} is the StatefulSet's present number of
   *     replicas
   */
  public FleetSize of(CacheCluster cluster, ObservedFleet present, Instant now, long nowNanos) {
    CacheClusterSpec spec = cluster.getSpec();
    AutoscalingSpec autoscaling = spec.autoscaling();
    if (autoscaling == null) {
      scaler = null;
      step = null;
      return FleetSize.fixed(spec.paused() ? present.wanted() : spec.replicas());
    }
    ScalingPolicy policy = DesiredFleetMapper.policyOf(autoscaling, spec.node());
    if (step == null) {
      int start =
          Math.clamp(
              present.wanted() > 0 ? present.wanted() : spec.replicas(),
              policy.minReplicas(),
              policy.maxReplicas());
      step =
          Optional.ofNullable(cluster.getStatus())
              .map(CacheClusterStatus::autoscaling)
              .orElse(
                  status(
                      start,
                      new ScalingReason(
                          "Started", "Autoscaling starts from %d pods.".formatted(start)),
                      now));
    }
    if (spec.paused()) {
      scaler = null;
      return new FleetSize(present.wanted(), Optional.of(step), Optional.empty());
    }
    if (scaler == null) {
      scaler = new Autoscaler(step.replicas());
    }
    boolean steady =
        present.isComplete() && present.control().filter(FleetStatus::isSteady).isPresent();
    step =
        scaler
            .next(policy, present.control().flatMap(FleetStatus::demand), steady, nowNanos)
            .map(next -> status(next.replicas(), next.cause(), now))
            .orElse(step);
    return new FleetSize(step.replicas(), Optional.of(step), scaler.limit());
  }

  private static AutoscalingStatus status(int replicas, ScalingReason cause, Instant now) {
    return new AutoscalingStatus(
        replicas, cause.reason(), cause.message(), now.truncatedTo(ChronoUnit.SECONDS).toString());
  }
}
