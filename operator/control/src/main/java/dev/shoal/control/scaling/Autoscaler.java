package dev.shoal.control.scaling;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Chooses a fleet's size. It moves only once advice has pointed one way for a whole window, and
 * then by the least that all of that advice asked for. A passive state machine.
 */
public final class Autoscaler {
  /** A change of size. */
  public record Step(int replicas, ScalingReason cause) {}

  private int replicas;
  private @Nullable SizeRecommendation mildest;
  private long leaningSince;
  private Optional<ScalingReason> limit = Optional.empty();
  private Optional<ScalingReason> latestLimit = Optional.empty();
  private long latestLimitSince;

  public Autoscaler(int replicas) {
    this.replicas = replicas;
  }

  /** What has kept a target from being met, for as long as growing would have taken. */
  public Optional<ScalingReason> limit() {
    return limit;
  }

  /**
   * Takes one look at the fleet.
   *
   * @param steady whether all pods serve and none is warming up, without which it does not shrink
   */
  public Optional<Step> next(
      ScalingPolicy policy, Optional<FleetDemand> demand, boolean steady, long now) {
    int bounded = Math.clamp(replicas, policy.least(), policy.most());
    if (bounded != replicas) {
      return step(
          bounded,
          new ScalingReason(
              "Bounds", "The spec allows %d to %d.".formatted(policy.least(), policy.most())));
    }
    SizeRecommendation advice =
        demand.map(it -> SizeRecommendation.of(policy, replicas, it)).orElse(null);
    if (advice != null) {
      noteLimit(advice.limit(), policy, now);
    }
    if (advice == null
        || advice.replicas() == replicas
        || (advice.replicas() < replicas && !steady)) {
      mildest = null;
      return Optional.empty();
    }
    boolean up = advice.replicas() > replicas;
    if (mildest == null || up != (mildest.replicas() > replicas)) {
      leaningSince = now;
      mildest = advice;
    } else if (Math.abs(advice.replicas() - replicas) <= Math.abs(mildest.replicas() - replicas)) {
      mildest = advice;
    }
    if (now - leaningSince < (up ? policy.upAfter() : policy.downAfter()).toNanos()) {
      return Optional.empty();
    }
    // It at most doubles, and then measures again.
    return step(
        Math.clamp(Math.min(mildest.replicas(), 2 * replicas), policy.least(), policy.most()),
        mildest.cause());
  }

  private void noteLimit(Optional<ScalingReason> seen, ScalingPolicy policy, long now) {
    if (!seen.equals(latestLimit)) {
      latestLimit = seen;
      latestLimitSince = now;
    }
    if (now - latestLimitSince >= policy.upAfter().toNanos()) {
      limit = seen;
    }
  }

  private Optional<Step> step(int to, ScalingReason cause) {
    String message = "From %d to %d pods. %s".formatted(replicas, to, cause.message());
    replicas = to;
    mildest = null;
    return Optional.of(new Step(to, new ScalingReason(cause.reason(), message)));
  }
}
