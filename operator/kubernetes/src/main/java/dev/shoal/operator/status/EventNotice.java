package dev.shoal.operator.status;

import dev.shoal.crds.cluster.CacheClusterStatus;
import io.fabric8.kubernetes.api.model.Condition;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** A change in a CacheCluster's status that is to be recorded as a Kubernetes Event. */
public record EventNotice(boolean warning, ConditionReason cause) {
  private static final Set<String> WARNINGS =
      Set.of(
          ConditionState.STALLED,
          ConditionState.DEGRADED,
          ConditionState.SCALING_LIMITED,
          ConditionState.NO_SPARE_MAJORITY,
          ConditionState.MAJORITY_LOST,
          ConditionState.CACHE_EXPOSED);

  /**
   * Returns the Events for a change of status: an autoscaling step, and each condition that has
   * become true or has a new reason.
   */
  public static List<EventNotice> between(
      Optional<CacheClusterStatus> before, CacheClusterStatus after) {
    Stream<EventNotice> scaled =
        Stream.ofNullable(after.autoscaling())
            .filter(step -> !Optional.of(step).equals(before.map(CacheClusterStatus::autoscaling)))
            .map(step ->
                new EventNotice(
                    false,
                    new ConditionReason("Autoscaled", step.reason() + ": " + step.message())));
    return Stream.concat(scaled, ofConditions(before, after)).toList();
  }

  private static Stream<EventNotice> ofConditions(
      Optional<CacheClusterStatus> before, CacheClusterStatus after) {
    return after.conditions().stream()
        .filter(condition ->
            ConditionState.holds(condition)
                && !condition.getReason().equals(HealthConditions.APPLYING))
        .filter(condition ->
            before
                .flatMap(status -> status.condition(condition.getType()))
                .filter(earlier -> saysTheSame(earlier, condition))
                .isEmpty())
        .map(condition ->
            new EventNotice(
                WARNINGS.contains(condition.getType()),
                new ConditionReason(reasonOf(condition), condition.getMessage())));
  }

  private static boolean saysTheSame(Condition earlier, Condition condition) {
    return ConditionState.holds(earlier)
        && earlier.getReason().equals(condition.getReason())
        && (!condition.getType().equals(ConditionState.PLAN_APPLIED)
            || earlier.getMessage().equals(condition.getMessage()));
  }

  private static String reasonOf(Condition condition) {
    return switch (condition.getType()) {
      case ConditionState.RECONCILING, ConditionState.STALLED, ConditionState.DEGRADED ->
          condition.getReason();
      default -> condition.getType();
    };
  }
}
