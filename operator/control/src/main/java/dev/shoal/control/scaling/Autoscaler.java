package dev.shoal.control.scaling;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Chooses a fleet's size, as a passive state machine. It changes the size only after every
 * recommendation in a stabilization window has pointed the same way, and then makes the smallest
 * change that any of them asked for.
 */
public final class Autoscaler {
  /** A change of size. */
  public record Step(int replicas, ScalingReason cause) {}

  private int replicas;
  private @Nullable SizeRecommendation smallestChange;
  private long windowStartNanos;
  private Optional<ScalingReason> limit = Optional.empty();
  private Optional<ScalingReason> latestLimit = Optional.empty();
  private long latestLimitSinceNanos;

  public Autoscaler(int replicas) {
    this.replicas = replicas;
  }

  /** Returns what keeps a target from being met, once that has lasted for the scale-up window. */
  public Optional<ScalingReason> limit() {
    return limit;
  }

  /**
   * Takes one observation of the fleet, and returns the change of size that is due, if any.
   *
   * @param steady whether all pods serve and none is warming up. The fleet shrinks only then
   */
  public Optional<Step> next(
      ScalingPolicy policy, Optional<FleetDemand> demand, boolean steady, long now) {
    int bounded = Math.clamp(replicas, policy.minReplicas(), policy.maxReplicas());
    if (bounded != replicas) {
      return step(
          bounded,
          new ScalingReason(
              "Bounds",
              "The spec allows %d to %d.".formatted(policy.minReplicas(), policy.maxReplicas())));
    }
    SizeRecommendation recommendation =
        demand.map(it -> SizeRecommendation.of(policy, replicas, it)).orElse(null);
    if (recommendation != null) {
      noteLimit(recommendation.limit(), policy, now);
    }
    if (recommendation == null
        || recommendation.replicas() == replicas
        || (recommendation.replicas() < replicas && !steady)) {
      smallestChange = null;
      return Optional.empty();
    }
    boolean up = recommendation.replicas() > replicas;
    if (smallestChange == null || up != (smallestChange.replicas() > replicas)) {
      windowStartNanos = now;
      smallestChange = recommendation;
    } else if (Math.abs(recommendation.replicas() - replicas)
        <= Math.abs(smallestChange.replicas() - replicas)) {
      smallestChange = recommendation;
    }
    if (now - windowStartNanos < (up ? policy.upAfter() : policy.downAfter()).toNanos()) {
      return Optional.empty();
    }
    // One step at most doubles the fleet, so that demand is measured again before it grows further.
    return step(
        Math.clamp(
            Math.min(smallestChange.replicas(), 2 * replicas),
            policy.minReplicas(),
            policy.maxReplicas()),
        smallestChange.cause());
  }

  private void noteLimit(Optional<ScalingReason> seen, ScalingPolicy policy, long now) {
    if (!seen.equals(latestLimit)) {
      latestLimit = seen;
      latestLimitSinceNanos = now;
    }
    if (now - latestLimitSinceNanos >= policy.upAfter().toNanos()) {
      limit = seen;
    }
  }

  private Optional<Step> step(int to, ScalingReason cause) {
    String message = "From %d to %d pods. %s".formatted(replicas, to, cause.message());
    replicas = to;
    smallestChange = null;
    return Optional.of(new Step(to, new ScalingReason(cause.reason(), message)));
  }
}
