package dev.shoal.operator.status;

import dev.shoal.crds.cluster.CacheClusterStatus;
import io.fabric8.kubernetes.api.model.Condition;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Something that deserves an Event. */
public record Notice(boolean warning, Finding finding) {
  private static final Set<String> WARNINGS = Set.of(Verdict.STALLED, Verdict.DEGRADED);

  /** What is news in a status that replaces another. */
  public static List<Notice> between(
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
                new Finding(reasonOf(condition), condition.getMessage())))
        .toList();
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
