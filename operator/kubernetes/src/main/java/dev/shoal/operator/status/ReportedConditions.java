package dev.shoal.operator.status;

import dev.shoal.crds.cluster.CacheCluster;
import io.fabric8.kubernetes.api.model.Condition;
import java.util.Optional;

/**
 * The conditions that an earlier pass, perhaps of another operator, wrote into a CacheCluster's
 * status.
 */
public record ReportedConditions(CacheCluster cluster) {
  /** Whether the fleet was last reported to need help, under this spec or an earlier one. */
  public boolean isStalled() {
    return find(ConditionState.STALLED).filter(ConditionState::holds).isPresent();
  }

  Optional<Condition> find(String type) {
    return Optional.ofNullable(cluster.getStatus()).flatMap(status -> status.condition(type));
  }

  /** Returns the condition's reason, if the condition was true under the present spec. */
  Optional<String> reasonIfTrue(String type) {
    return find(type)
        .filter(ConditionState::holds)
        .filter(condition ->
            cluster.getMetadata().getGeneration().equals(condition.getObservedGeneration()))
        .map(Condition::getReason);
  }
}
