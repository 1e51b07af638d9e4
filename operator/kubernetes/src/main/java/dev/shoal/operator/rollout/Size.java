package dev.shoal.operator.rollout;

import dev.shoal.control.scaling.Cause;
import dev.shoal.crds.cluster.AutoscalingStatus;
import java.util.Optional;

/**
 * How many fleet pods are wanted, and why.
 *
 * @param step the autoscaler's last, if it is on
 * @param limit what keeps the autoscaler from meeting a target
 */
public record Size(int replicas, Optional<AutoscalingStatus> step, Optional<Cause> limit) {
  public static Size fixed(int replicas) {
    return new Size(replicas, Optional.empty(), Optional.empty());
  }
}
