package dev.shoal.analyzer.loop;

import dev.shoal.analyzer.counters.CounterHistory;
import dev.shoal.analyzer.counters.CounterReading;
import dev.shoal.fleet.v1.Proposal;
import dev.shoal.protocol.routing.PlanTable;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Puts each plan on probation, and after one has failed asks more of the next. */
final class RollbackGuard {
  private static final int MOST_DOUBLINGS = 6;

  private @Nullable PlanProbation probation;
  private boolean failed;
  private int failuresInARow;
  private double leastGain;

  /**
   * @param inForce the plan to go back to, unless that was for other members or settings
   */
  void proposed(Proposal proposal, Optional<PlanTable> inForce, long window) {
    if (proposal.getRollsBack() != 0 && probation != null) {
      failuresInARow = Math.min(MOST_DOUBLINGS, failuresInARow + 1);
      leastGain = Math.scalb(probation.promisedGain(), failuresInARow);
    }
    failed = false;
    probation =
        inForce
            .filter(_ -> proposal.getRollsBack() == 0)
            .map(earlier -> new PlanProbation(proposal, earlier, window))
            .orElse(null);
  }

  /** What a plan that replaces a pending one would go back to. */
  Optional<PlanTable> earlier() {
    return Optional.ofNullable(probation).map(PlanProbation::earlier);
  }

  void applied(int plan, Optional<CounterReading> recent, long now) {
    if (probation != null && probation.plan() == plan) {
      probation.begin(recent, now);
    }
  }

  void observe(int activePlan, CounterHistory meter, long now) {
    if (probation == null || probation.plan() != activePlan) {
      return;
    }
    PlanProbation.State state = probation.observe(meter, now);
    failed = state == PlanProbation.State.FAILED;
    if (state == PlanProbation.State.PASSED) {
      forget();
    }
  }

  Optional<PlanProbation> failed() {
    return failed ? Optional.ofNullable(probation) : Optional.empty();
  }

  /** In cost per read. */
  double leastGain() {
    return leastGain;
  }

  /** A study has ended with nothing found. */
  void relent() {
    leastGain /= 2;
  }

  void forget() {
    probation = null;
    failed = false;
    failuresInARow = 0;
    leastGain = 0;
  }
}
