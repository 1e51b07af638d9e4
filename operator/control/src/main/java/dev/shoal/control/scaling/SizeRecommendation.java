package dev.shoal.control.scaling;

import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * How many pods the demand of one moment calls for, within the policy's bounds.
 *
 * @param limit what keeps a target from being met
 */
record SizeRecommendation(int replicas, ScalingReason cause, Optional<ScalingReason> limit) {
  /** CPU this close to its target calls for no change. */
  private static final double CPU_TOLERANCE = 0.1;

  /** A smaller gain in hit ratio than this is not worth another pod. */
  private static final double MIN_GAIN = 0.01;

  static SizeRecommendation of(ScalingPolicy policy, int current, FleetDemand demand) {
    double needed = demand.busyNodes() / policy.targetCpu();
    boolean close =
        needed <= current * (1 + CPU_TOLERANCE) && needed > (current - 1) * (1 - CPU_TOLERANCE);
    int forCpu = close ? current : (int) Math.ceil(needed);
    String cpu =
        "The loops are %d%% busy, against a target of %d%%."
            .formatted(percent(demand.busyNodes() / current), percent(policy.targetCpu()));
    Optional<SizeRecommendation> hits = forHits(policy, current, demand);

    int forHits = hits.map(SizeRecommendation::replicas).orElse(0);
    int replicas =
        Math.clamp(Math.max(forCpu, forHits), policy.minReplicas(), policy.maxReplicas());
    ScalingReason cause;
    if (replicas < current) {
      cause =
          new ScalingReason("Surplus", cpu + hits.map(it -> " " + it.cause().message()).orElse(""));
    } else {
      cause = forHits > forCpu ? hits.orElseThrow().cause() : new ScalingReason("Cpu", cpu);
    }
    return new SizeRecommendation(
        replicas,
        cause,
        forCpu > policy.maxReplicas()
            ? Optional.of(atMaximum("CPU"))
            : hits.flatMap(SizeRecommendation::limit));
  }

  private static Optional<SizeRecommendation> forHits(
      ScalingPolicy policy, int current, FleetDemand demand) {
    if (policy.targetHits().isEmpty() || demand.misses().isEmpty()) {
      return Optional.empty();
    }
    double target = policy.targetHits().getAsDouble();
    double now = 1 - demand.misses().getAsDouble();
    List<Double> curve = demand.avoidableMisses();
    if (curve.size() <= policy.maxReplicas()) {
      return Optional.of(
          new SizeRecommendation(
              current,
              new ScalingReason("HitRatio", "Too few reads have been sampled."),
              Optional.empty()));
    }
    // The curve leaves out misses from writes and expiry. So start from the measured hit ratio, and
    // take from the curve only the difference between two sizes.
    IntToDoubleFunction hitsWith =
        nodes -> Math.clamp(now + curve.get(current) - curve.get(nodes), 0, 1);
    double best = hitsWith.applyAsDouble(policy.maxReplicas());
    double goal = Math.min(target, best - MIN_GAIN);
    // A smaller fleet must do a little better than the goal, or it would grow again at once.
    int replicas =
        IntStream.rangeClosed(1, policy.maxReplicas())
            .filter(nodes ->
                hitsWith.applyAsDouble(nodes) >= goal + (nodes < current ? MIN_GAIN / 2 : 0))
            .findFirst()
            .orElse(current);
    String message =
        "The hit ratio is %d%%, against a target of %d%%, and should be %d%% with %d pods."
            .formatted(
                percent(now), percent(target), percent(hitsWith.applyAsDouble(replicas)), replicas);
    Optional<ScalingReason> limit = Optional.empty();
    if (best < target) {
      limit =
          Optional.of(
              hitsWith.applyAsDouble(curve.size() - 1) - best >= MIN_GAIN
                  ? atMaximum("The hit ratio")
                  : new ScalingReason(
                      "MemoryWouldNotHelp",
                      "More pods would not bring the hit ratio to its target: the misses are of objects that are new, expired or changed. Lower spec.autoscaling.targetHitPercent, or keep objects for longer."));
    }
    return Optional.of(
        new SizeRecommendation(replicas, new ScalingReason("HitRatio", message), limit));
  }

  private static ScalingReason atMaximum(String what) {
    return new ScalingReason(
        "AtMaximum",
        what
            + " calls for more pods than spec.autoscaling.maxReplicas. Raise it, or give each node more in spec.node.");
  }

  private static long percent(double ratio) {
    return Math.round(100 * ratio);
  }
}
