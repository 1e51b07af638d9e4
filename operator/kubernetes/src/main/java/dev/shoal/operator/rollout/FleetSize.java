package dev.shoal.operator.rollout;

import dev.shoal.control.scaling.ScalingReason;
import dev.shoal.crds.cluster.AutoscalingStatus;
import java.util.Optional;

/**
 * How many fleet pods are wanted, and why.
 *
 * @param step the autoscaler's last change of size, if autoscaling is on
 * @param limit what keeps the autoscaler from meeting a target
 */
public record FleetSize(
    int replicas, Optional<AutoscalingStatus> step, Optional<ScalingReason> limit) {
  public static FleetSize fixed(int replicas) {
    return new FleetSize(replicas, Optional.empty(), Optional.empty());
  }
}
