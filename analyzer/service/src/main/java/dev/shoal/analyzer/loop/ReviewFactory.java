package dev.shoal.analyzer.loop;

import dev.shoal.analyzer.counters.CostWeightEstimator;
import dev.shoal.analyzer.counters.CounterReading;
import dev.shoal.analyzer.counters.DriftDetector;
import dev.shoal.analyzer.review.FleetAtReview;
import dev.shoal.analyzer.review.PlanConstraints;
import dev.shoal.analyzer.review.PlanSearchTask;
import dev.shoal.analyzer.review.ReviewTask;
import dev.shoal.analyzer.review.RollbackTask;
import dev.shoal.fleet.v1.Proposal;
import dev.shoal.planner.model.FleetCapacity;
import dev.shoal.protocol.routing.PlanTable;
import java.util.Optional;

/** Copies what a review needs out of the loop, so that the review can run on another thread. */
record ReviewFactory(
    CurrentOrders orders,
    MemberInventory members,
    CostWeightEstimator prices,
    ProbationTracker probations) {

  /**
   * Makes a search for a better plan. It takes the session's evidence, and the session starts new
   * sampling intervals.
   */
  ReviewTask search(TriggeredSession active, CounterReading recent) {
    return new PlanSearchTask(
        active.session().takeEvidence(),
        context(active.trigger(), recent),
        draft(active.trigger()));
  }

  /** A return to the plan that was in force before the one that did harm. */
  ReviewTask rollBack(TriggeredSession active, PlanProbation failed) {
    return new RollbackTask(
        failed.earlier(), failed.rollBack(draft(active.trigger())), active.session().past());
  }

  /**
   * The plan that a new one would be rolled back to. It is absent if the plan in force was made for
   * other members or settings. If no plan is in force, it is a plan with empty tables.
   */
  Optional<PlanTable> rollBackTarget() {
    if (orders.hasPendingPlan()) {
      return probations.earlier();
    }
    if (orders.activePlan() == 0) {
      return Optional.of(PlanTable.builder(0, members.names()).build());
    }
    return isBaselineOutdated() ? Optional.empty() : Optional.of(orders.baseline());
  }

  private boolean isBaselineOutdated() {
    return orders.choicesChanged() || !orders.baseline().members().equals(members.names());
  }

  private FleetAtReview context(PlanTrigger trigger, CounterReading recent) {
    PlanTable baseline = orders.baseline();
    long cap = orders.settings().getMaxBytesToMove();
    boolean replicasOnly =
        trigger.reason().equals(DriftDetector.WRITE_MIX_MOVED)
            && !isBaselineOutdated()
            && !baseline.routes().isEmpty();
    return new FleetAtReview(
        members.names(),
        members.fleet(),
        members.digests(),
        orders.choices().orElseThrow(),
        !members.serveHttp(),
        baseline,
        baseline.number() != 0 && isBaselineOutdated(),
        recent.score(),
        new PlanConstraints(
            prices.prices(),
            cap > 0 ? cap : FleetCapacity.UNLIMITED,
            replicasOnly,
            probations.minGain()));
  }

  private Proposal draft(PlanTrigger trigger) {
    PlanTrigger why = orders.baselineNumber() == 0 ? PlanTrigger.FIRST_PLAN : trigger;
    return Proposal.newBuilder()
        .setNumber(orders.lastPlan() + 1)
        .setReason(why.reason())
        .setMessage(why.message())
        .setStrategy(orders.settings().getStrategy())
        .build();
  }
}
