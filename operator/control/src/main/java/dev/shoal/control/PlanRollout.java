package dev.shoal.control;

import static dev.shoal.fleet.v1.PlanPhase.PLAN_PHASE_APPLIED;
import static dev.shoal.fleet.v1.PlanPhase.PLAN_PHASE_FAILED;
import static dev.shoal.fleet.v1.PlanPhase.PLAN_PHASE_PROPOSED;
import static dev.shoal.fleet.v1.PlanPhase.PLAN_PHASE_ROLLED_BACK;
import static dev.shoal.fleet.v1.PlanPhase.PLAN_PHASE_ROLLING_OUT;
import static dev.shoal.fleet.v1.PlanPhase.PLAN_PHASE_SUPERSEDED;

import dev.shoal.fleet.v1.AnalyzerStatus;
import dev.shoal.fleet.v1.NodeStatus;
import dev.shoal.fleet.v1.PlanPhase;
import dev.shoal.fleet.v1.PlanRecord;
import dev.shoal.fleet.v1.StoredFleet;
import dev.shoal.protocol.routing.ViewQueries;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;

/**
 * Records the analyzer's proposals and takes each through its phases: proposed, rolling out,
 * applied. Nodes fetch a plan's tables while it is rolling out, and tell sidecars of it only once
 * it is applied. The phases are in the stored state, so a restarted operator carries on where it
 * stopped.
 */
final class PlanRollout {
  private static final int MAX_PLAN_RECORDS = 10;

  /**
   * After this long, a plan is applied without waiting for the members that have not fetched it.
   * That costs speed but not correctness. If no member has fetched it, the plan fails.
   */
  private static final long STAGING_TIMEOUT_NANOS = TimeUnit.SECONDS.toNanos(30);

  private final NodeStatusTable statuses;
  private int timedPlan;
  private long stagingDeadlineNanos;

  PlanRollout(NodeStatusTable statuses) {
    this.statuses = statuses;
  }

  /** The number of the plan in this phase, or 0. */
  static int numberIn(PlanPhase phase, List<PlanRecord> plans) {
    return plans.stream()
        .filter(plan -> plan.getPhase() == phase)
        .mapToInt(PlanRollout::number)
        .max()
        .orElse(0);
  }

  static int lastNumber(List<PlanRecord> plans) {
    return plans.isEmpty() ? 0 : number(plans.getLast());
  }

  List<PlanRecord> next(
      StoredFleet stored, DesiredFleet desired, Optional<AnalyzerStatus> analyzer, long now) {
    List<PlanRecord> plans = new ArrayList<>(stored.getPlansList());
    if (desired.planning().getStrategy().equals("None")) {
      List.of(PLAN_PHASE_PROPOSED, PLAN_PHASE_ROLLING_OUT, PLAN_PHASE_APPLIED)
          .forEach(phase -> move(plans, phase, PLAN_PHASE_SUPERSEDED));
      return plans;
    }
    analyzer.ifPresent(status -> record(status, plans));
    int proposed = numberIn(PLAN_PHASE_PROPOSED, plans);
    int rolling = numberIn(PLAN_PHASE_ROLLING_OUT, plans);
    if (rolling != 0) {
      finishIfStaged(rolling, plans, stored, now);
    } else if (desired.automaticApproval() || desired.approvedPlans().contains(proposed)) {
      move(plans, PLAN_PHASE_PROPOSED, PLAN_PHASE_ROLLING_OUT);
    }
    if (plans.size() > MAX_PLAN_RECORDS) {
      plans.stream().filter(PlanRollout::isOver).findFirst().ifPresent(plans::remove);
    }
    return plans;
  }

  private static void record(AnalyzerStatus status, List<PlanRecord> plans) {
    if (status.getProposal().getNumber() > lastNumber(plans)) {
      move(plans, PLAN_PHASE_PROPOSED, PLAN_PHASE_SUPERSEDED);
      plans.add(PlanRecord.newBuilder().setProposal(status.getProposal()).build());
    }
    plans.replaceAll(plan ->
        status.hasMeasured() && number(plan) == status.getMeasuredPlan() && !plan.hasMeasured()
            ? plan.toBuilder().setMeasured(status.getMeasured()).build()
            : plan);
  }

  private void finishIfStaged(int rolling, List<PlanRecord> plans, StoredFleet stored, long now) {
    if (timedPlan != rolling) {
      timedPlan = rolling;
      stagingDeadlineNanos = now + STAGING_TIMEOUT_NANOS;
    }
    List<NodeStatus> nodes =
        ViewQueries.active(stored.getView()).stream()
            .flatMap(member -> statuses.statusOf(member).stream())
            .toList();
    long staged = nodes.stream().filter(node -> node.getStagedPlan() == rolling).count();
    if (staged > 0 && (staged == nodes.size() || now >= stagingDeadlineNanos)) {
      int applied = numberIn(PLAN_PHASE_APPLIED, plans);
      boolean rolledBack =
          plans.stream()
              .anyMatch(
                  plan -> number(plan) == rolling && plan.getProposal().getRollsBack() == applied);
      move(plans, PLAN_PHASE_APPLIED, rolledBack ? PLAN_PHASE_ROLLED_BACK : PLAN_PHASE_SUPERSEDED);
      move(plans, PLAN_PHASE_ROLLING_OUT, PLAN_PHASE_APPLIED);
    } else if (now >= stagingDeadlineNanos) {
      move(plans, PLAN_PHASE_ROLLING_OUT, PLAN_PHASE_FAILED);
    }
  }

  private static void move(List<PlanRecord> plans, PlanPhase from, PlanPhase to) {
    plans.replaceAll(
        plan -> plan.getPhase() == from ? plan.toBuilder().setPhase(to).build() : plan);
  }

  private static boolean isOver(PlanRecord plan) {
    return plan.getPhase() == PLAN_PHASE_SUPERSEDED
        || plan.getPhase() == PLAN_PHASE_FAILED
        || plan.getPhase() == PLAN_PHASE_ROLLED_BACK;
  }

  private static int number(PlanRecord plan) {
    return plan.getProposal().getNumber();
  }
}
