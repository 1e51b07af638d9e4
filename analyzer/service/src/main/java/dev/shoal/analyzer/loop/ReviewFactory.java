package dev.shoal.analyzer.loop;

import dev.shoal.analyzer.counters.CostWeightEstimator;
import dev.shoal.analyzer.counters.CounterReading;
import dev.shoal.analyzer.counters.DriftDetector;
import dev.shoal.analyzer.review.FleetAtReview;
import dev.shoal.analyzer.review.GroupPlanSearchTask;
import dev.shoal.analyzer.review.PlanConstraints;
import dev.shoal.analyzer.review.PlanSearchTask;
import dev.shoal.analyzer.review.ReviewSamples;
import dev.shoal.analyzer.review.ReviewTask;
import dev.shoal.analyzer.review.RollbackTask;
import dev.shoal.fleet.v1.Proposal;
import dev.shoal.fleet.v1.Usage;
import dev.shoal.planner.model.FleetCapacity;
import dev.shoal.protocol.routing.PlanTable;
import java.util.Optional;

/** Copies what a review needs out of the loop, so that the review can run on another thread. */
record ReviewFactory(
    CurrentOrders orders,
    MemberInventory members,
    CostWeightEstimator prices,
    ProbationTracker probations,
    PlanningLevel level) {
  private static final double PENDING_GAIN_FACTOR = 1.5;

  /**
   * Makes a search for a better plan. It takes the session's evidence, and the session starts new
   * sampling intervals.
   */
  ReviewTask search(TriggeredSession active, CounterReading recent) {
    boolean wasLearning = level.learning(orders, members).isPresent();
    ReviewSamples samples = active.session().takeEvidence();
    level.observe(samples.size(), active.session().hasReviewedWholeWindow(), level.limits(members));
    boolean isLearning = level.learning(orders, members).isPresent();
    active.session().reviewOften(isLearning);
    FleetAtReview fleet = fleetAtReview(active.trigger(), recent);
    // Samples are not stored while groups are learned, so the review that ends learning has none.
    return wasLearning || isLearning
        ? new GroupPlanSearchTask(fleet, orders.activePlan(), draft(active.trigger()))
        : new PlanSearchTask(samples, fleet, draft(active.trigger()));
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
    return orders.plannerSettingsChanged() || !orders.baseline().members().equals(members.names());
  }

  private FleetAtReview fleetAtReview(PlanTrigger trigger, CounterReading recent) {
    PlanTable baseline = orders.baseline();
    long cap = orders.settings().getMaxBytesToMove();
    boolean replicasOnly =
        trigger.reason().equals(DriftDetector.WRITE_MIX_MOVED)
            && !isBaselineOutdated()
            && !baseline.routes().isEmpty();
    return new FleetAtReview(
        members.names(),
        members.capacity(),
        members.sampledPools(),
        members.total(Usage::getItems),
        members.total(Usage::getBytes),
        level.limits(members),
        orders.plannerSettings().orElseThrow(),
        !members.servesHttp(),
        baseline,
        baseline.number() != 0 && isBaselineOutdated(),
        recent.score(),
        new PlanConstraints(
            prices.prices(),
            cap > 0 ? cap : FleetCapacity.UNLIMITED,
            replicasOnly,
            Math.max(probations.minGain(), gainToReplacePending())));
  }

  /**
   * A plan over groups is tried on calls that were served under the plan in force, and cannot be
   * tried against a pending one. So it has to promise clearly more than the pending one did.
   */
  private double gainToReplacePending() {
    return orders.hasPendingPlan() && orders.baseline().groups().size() > 0
        ? PENDING_GAIN_FACTOR * orders.lastPromisedGain()
        : 0;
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
