package dev.shoal.operator.status;

import io.fabric8.kubernetes.api.model.Condition;
import io.fabric8.kubernetes.api.model.ConditionBuilder;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Optional;

/**
 * A status condition as it was computed, before its transition time and observed generation are
 * added.
 */
record ConditionState(String type, boolean holds, ConditionReason cause) {
  static final String READY = "Ready";
  static final String RECONCILING = "Reconciling";
  static final String STALLED = "Stalled";
  static final String DEGRADED = "Degraded";
  static final String WORKLOAD_DRIFTED = "WorkloadDrifted";
  static final String PLAN_APPLIED = "PlanApplied";
  static final String CORES_PINNED = "CoresPinned";
  static final String SCALING_LIMITED = "ScalingLimited";
  static final String NO_SPARE_MAJORITY = "NoSpareMajority";
  static final String MAJORITY_LOST = "MajorityLost";
  static final String CACHE_EXPOSED = "CacheExposed";

  ConditionState(String type, boolean holds, String reason, String message) {
    this(type, holds, new ConditionReason(reason, message));
  }

  /** A condition that holds if there is a cause for it. */
  static ConditionState of(
      String type, Optional<ConditionReason> reasonIfTrue, ConditionReason otherwise) {
    return new ConditionState(type, reasonIfTrue.isPresent(), reasonIfTrue.orElse(otherwise));
  }

  static boolean holds(Condition condition) {
    return condition.getStatus().equals("True");
  }

  /** Keeps the earlier condition's time unless the status has changed. */
  Condition toCondition(Optional<Condition> earlier, long generation, Instant now) {
    return new ConditionBuilder()
        .withType(type)
        .withStatus(holds ? "True" : "False")
        .withReason(cause.reason())
        .withMessage(cause.message())
        .withObservedGeneration(generation)
        .withLastTransitionTime(
            earlier
                .filter(condition -> holds(condition) == holds)
                .map(Condition::getLastTransitionTime)
                .orElse(now.truncatedTo(ChronoUnit.SECONDS).toString()))
        .build();
  }
}
