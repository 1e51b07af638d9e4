package dev.shoal.analyzer.loop;

import dev.shoal.analyzer.counters.CounterHistory;
import dev.shoal.analyzer.counters.CounterReading;
import dev.shoal.fleet.v1.Proposal;
import dev.shoal.protocol.routing.PlanTable;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Puts each new plan on probation. After one has been rolled back, the next must promise twice the
 * gain that it did, and twice again after each further failure, so that a harmful plan is not
 * proposed over and over.
 */
final class ProbationTracker {
  private static final int MAX_DOUBLINGS = 6;

  private @Nullable PlanProbation probation;
  private boolean failed;
  private int failuresInARow;
  private double minGain;

  /**
   * Starts the probation of a proposed plan. A roll-back has none, and raises the gain required of
   * the next plan.
   *
   * @param inForce the plan to go back to, or empty if that was for other members or settings
   */
  void proposed(Proposal proposal, Optional<PlanTable> inForce, long windowMillis) {
    if (proposal.getRollsBack() != 0 && probation != null) {
      failuresInARow = Math.min(MAX_DOUBLINGS, failuresInARow + 1);
      minGain = Math.scalb(probation.promisedGain(), failuresInARow);
    }
    failed = false;
    probation =
        inForce
            .filter(_ -> proposal.getRollsBack() == 0)
            .map(earlier -> new PlanProbation(proposal, earlier, windowMillis))
            .orElse(null);
  }

  /**
   * The plan that the one on probation would be rolled back to. A plan that replaces a pending one
   * inherits it.
   */
  Optional<PlanTable> earlier() {
    return Optional.ofNullable(probation).map(PlanProbation::earlier);
  }

  void applied(int plan, Optional<CounterReading> recent, long nowMillis) {
    if (probation != null && probation.plan() == plan) {
      probation.begin(recent, nowMillis);
    }
  }

  void observe(int activePlan, CounterHistory counters, long nowMillis) {
    if (probation == null || probation.plan() != activePlan) {
      return;
    }
    PlanProbation.State state = probation.observe(counters, nowMillis);
    failed = state == PlanProbation.State.FAILED;
    if (state == PlanProbation.State.PASSED) {
      reset();
    }
  }

  Optional<PlanProbation> failed() {
    return failed ? Optional.ofNullable(probation) : Optional.empty();
  }

  /**
   * The gain, in cost per read, that the next plan must promise. It is 0 unless a plan was rolled
   * back.
   */
  double minGain() {
    return minGain;
  }

  /** Halves the required gain. Called when a sampling session ends with no plan. */
  void halveMinGain() {
    minGain /= 2;
  }

  void reset() {
    probation = null;
    failed = false;
    failuresInARow = 0;
    minGain = 0;
  }
}
