package dev.shoal.operator.status;

import dev.shoal.crds.cluster.CacheClusterStatus;
import io.fabric8.kubernetes.api.model.Condition;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Something that deserves an Event. */
public record Notice(boolean warning, Finding finding) {
  private static final Set<String> WARNINGS =
      Set.of(Verdict.STALLED, Verdict.DEGRADED, Verdict.SCALING_LIMITED);

  /** What is news in a status that replaces another. */
  public static List<Notice> between(
      Optional<CacheClusterStatus> before, CacheClusterStatus after) {
    Stream<Notice> scaled =
        Stream.ofNullable(after.autoscaling())
            .filter(step -> !Optional.of(step).equals(before.map(CacheClusterStatus::autoscaling)))
            .map(step ->
                new Notice(
                    false, new Finding("Autoscaled", step.reason() + ": " + step.message())));
    return Stream.concat(scaled, ofConditions(before, after)).toList();
  }

  private static Stream<Notice> ofConditions(
      Optional<CacheClusterStatus> before, CacheClusterStatus after) {
    return after.conditions().stream()
        .filter(
            condition -> Verdict.holds(condition) && !condition.getReason().equals(Health.APPLYING))
        .filter(condition ->
            before
                .flatMap(status -> status.condition(condition.getType()))
                .filter(earlier -> saysTheSame(earlier, condition))
                .isEmpty())
        .map(condition ->
            new Notice(
                WARNINGS.contains(condition.getType()),
                new Finding(reasonOf(condition), condition.getMessage())));
  }

  private static boolean saysTheSame(Condition earlier, Condition condition) {
    return Verdict.holds(earlier)
        && earlier.getReason().equals(condition.getReason())
        && (!condition.getType().equals(Verdict.PLAN_APPLIED)
            || earlier.getMessage().equals(condition.getMessage()));
  }

  private static String reasonOf(Condition condition) {
    return switch (condition.getType()) {
      case Verdict.RECONCILING, Verdict.STALLED, Verdict.DEGRADED -> condition.getReason();
      default -> condition.getType();
    };
  }
}
