package dev.shoal.operator.status;

import dev.shoal.control.FleetStatus;
import dev.shoal.crds.cluster.CacheCluster;
import dev.shoal.operator.rollout.LatestTemplate;
import dev.shoal.operator.rollout.ObservedFleet;
import dev.shoal.operator.rollout.PodRollout;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Measures how long a fleet has made no progress. Progress is one more pod of the latest template
 * that serves, or one fewer that is to leave. A new goal, or a new shortfall, starts the clock
 * anew.
 */
public final class ProgressClock {
  private record Goal(
      long generation,
      Optional<String> revision,
      int wanted,
      boolean complete,
      boolean onlyAnalyzerMissing) {}

  private @Nullable Goal goal;
  private long mostProgress;
  private Instant since = Instant.EPOCH;

  /** Takes one pass's observation, and returns the time since the last progress. */
  public Duration observe(CacheCluster cluster, PodRollout rollout) {
    ObservedFleet fleet = rollout.fleet();
    Instant now = rollout.rules().now();
    Goal next =
        new Goal(
            cluster.getMetadata().getGeneration(),
            rollout.latest().map(LatestTemplate::revision),
            fleet.wanted(),
            fleet.isComplete(),
            fleet.isComplete() && fleet.control().flatMap(FleetStatus::analyzer).isEmpty());
    long progress =
        rollout.current().stream().filter(fleet::isServing).count() - fleet.leaving().count();
    if (!next.equals(goal) || progress > mostProgress) {
      // An operator that takes over a stalled fleet must not grant it a second deadline.
      since =
          goal == null && wasOverdue(cluster)
              ? now.minusSeconds(cluster.getSpec().rollout().progressDeadlineSeconds())
              : now;
      goal = next;
      mostProgress = progress;
    }
    return Duration.between(since, now);
  }

  private static boolean wasOverdue(CacheCluster cluster) {
    return new ReportedConditions(cluster)
        .reasonIfTrue(ConditionState.STALLED)
        .filter(Set.of(AwaitedPod.DEADLINE_EXCEEDED, AwaitedPod.UNSCHEDULABLE)::contains)
        .isPresent();
  }
}
