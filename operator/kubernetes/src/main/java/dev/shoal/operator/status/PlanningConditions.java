package dev.shoal.operator.status;

import dev.shoal.control.FleetStatus;
import dev.shoal.crds.cluster.PlanningSpec;
import dev.shoal.fleet.v1.AnalyzerStatus;
import dev.shoal.fleet.v1.PlanPhase;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/** Computes the conditions WorkloadDrifted and PlanApplied. */
final class PlanningConditions {
  /**
   * A new plan can end a drift within a second. The condition stays true for at least this long, so
   * that a person or a poll sees it.
   */
  private static final Duration MIN_DRIFT_SHOWN = Duration.ofSeconds(15);

  private PlanningConditions() {}

  static ConditionState drift(ReconcileObservation seen, Instant now) {
    Optional<ConditionReason> drift =
        seen.analyzer()
            .filter(AnalyzerStatus::hasDrift)
            .map(analyzer ->
                new ConditionReason(
                    analyzer.getDrift().getReason(), analyzer.getDrift().getMessage()))
            .or(() ->
                seen.reported()
                    .find(ConditionState.WORKLOAD_DRIFTED)
                    .filter(earlier ->
                        ConditionState.holds(earlier)
                            && now.isBefore(
                                Instant.parse(earlier.getLastTransitionTime())
                                    .plus(MIN_DRIFT_SHOWN)))
                    .map(
                        earlier -> new ConditionReason(earlier.getReason(), earlier.getMessage())));
    return ConditionState.of(
        ConditionState.WORKLOAD_DRIFTED,
        drift,
        seen.analyzer().isPresent()
            ? new ConditionReason("Steady", "No drift is seen.")
            : new ConditionReason("NotWatched", "The analyzer does not answer."));
  }

  static ConditionState plan(ReconcileObservation seen) {
    Optional<String> waiting =
        seen.control().stream()
            .flatMap(control -> control.plans().stream())
            .filter(plan ->
                plan.getPhase() == PlanPhase.PLAN_PHASE_PROPOSED
                    && seen.spec().planning().approval() == PlanningSpec.Approval.MANUAL)
            .findAny()
            .map(plan ->
                "To approve the next plan: kubectl patch -n %s cacheplan %s --type merge -p '{\"spec\":{\"approved\":true}}'"
                    .formatted(seen.names().namespace(), seen.nameOf(plan)));
    Optional<ConditionReason> applied =
        seen.control()
            .flatMap(FleetStatus::appliedPlan)
            .map(plan ->
                new ConditionReason(
                    "Applied",
                    "CachePlan %s is in force.%s"
                        .formatted(
                            seen.nameOf(plan), waiting.map(advice -> " " + advice).orElse(""))));
    return ConditionState.of(
        ConditionState.PLAN_APPLIED,
        applied,
        waiting
            .map(advice -> new ConditionReason("AwaitingApproval", advice))
            .orElseGet(() -> noPlan(seen)));
  }

  private static ConditionReason noPlan(ReconcileObservation seen) {
    return seen.spec().planning().strategy() == PlanningSpec.Strategy.NONE
        ? new ConditionReason(
            "PlanningOff", "spec.planning.strategy is None. Set it to Auto to have plans made.")
        : new ConditionReason(
            "NoPlanYet",
            seen.analyzer()
                .map(AnalyzerStatus::getVerdict)
                .filter(verdict -> !verdict.isEmpty())
                .orElse("A plan is made once there is traffic that would gain from one."));
  }
}
