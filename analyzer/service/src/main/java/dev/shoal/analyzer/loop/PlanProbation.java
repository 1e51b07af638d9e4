package dev.shoal.analyzer.loop;

import dev.shoal.analyzer.counters.CounterHistory;
import dev.shoal.analyzer.counters.CounterReading;
import dev.shoal.fleet.v1.Proposal;
import dev.shoal.planner.model.CostWeights;
import dev.shoal.protocol.routing.PlanTable;
import java.util.Locale;
import java.util.Optional;

/**
 * Decides whether a new plan has made the fleet worse, and keeps the plan to roll back to. The plan
 * passes with its first reading that is no worse than the one from before it, so neither the cost
 * of moving objects nor one unlucky moment can fail it.
 */
final class PlanProbation {
  enum State {
    PENDING,
    PASSED,
    FAILED
  }

  private static final double WORSE_BY_SHARE = 0.05;
  private static final double WORSE_BY_COST = 0.01;
  private static final long MIN_DURATION_MILLIS = 6000;
  private static final long MAX_DURATION_MILLIS = 30_000;

  /**
   * A plan cannot fail before there have been this many reads for each copy that it moves. Objects
   * move when they are first read, and until then the moves inflate the cost.
   */
  private static final int READS_PER_MOVE = 20;

  private final Proposal proposal;
  private final PlanTable earlier;
  private final long durationMillis;
  private Optional<CounterReading> before = Optional.empty();
  private Optional<CounterReading> after = Optional.empty();
  private long appliedAtMillis;
  private long lastObservedMillis;
  private long trafficMillis;

  /** Puts a proposal on probation. The plan {@code earlier} must be for the same members. */
  PlanProbation(Proposal proposal, PlanTable earlier, long windowMillis) {
    this.proposal = proposal;
    this.earlier = earlier;
    durationMillis = Math.clamp(windowMillis / 2, MIN_DURATION_MILLIS, MAX_DURATION_MILLIS);
  }

  int plan() {
    return proposal.getNumber();
  }

  PlanTable earlier() {
    return earlier;
  }

  double promisedGain() {
    return gainPromisedBy(proposal);
  }

  static double gainPromisedBy(Proposal proposal) {
    return Math.max(0, proposal.getBefore().getCost() - proposal.getPredicted().getCost());
  }

  /**
   * Notes that the plan has just come into force. If there was no traffic before it to compare
   * with, it passes.
   */
  void begin(Optional<CounterReading> recent, long nowMillis) {
    before = recent;
    appliedAtMillis = nowMillis;
    lastObservedMillis = nowMillis;
  }

  /** Called at each tick while the plan is in force. */
  State observe(CounterHistory counters, long nowMillis) {
    Optional<CounterReading> latest =
        FirstPlanReading.settled(counters, appliedAtMillis, nowMillis);
    trafficMillis +=
        counters.since(nowMillis - 2 * AnalyzerLoop.TICK_MILLIS).isPresent()
            ? nowMillis - lastObservedMillis
            : 0;
    lastObservedMillis = nowMillis;
    if (before.isEmpty() || latest.filter(reading -> !isWorse(reading)).isPresent()) {
      return State.PASSED;
    }
    after = latest;
    long reads = counters.since(appliedAtMillis).map(CounterReading::reads).orElse(0L);
    boolean seenEnough =
        trafficMillis >= durationMillis && reads >= READS_PER_MOVE * proposal.getObjectsToMove();
    return seenEnough && latest.isPresent() ? State.FAILED : State.PENDING;
  }

  /** Completes the proposal that rolls back this plan, which must have failed. */
  Proposal rollBack(Proposal draft) {
    CounterReading then = before.orElseThrow();
    CounterReading since = after.orElseThrow();
    return draft.toBuilder()
        .setReason("RolledBack")
        .setMessage(
            String.format(
                Locale.ROOT,
                "Plan %d measured worse: the cost went from %.3f to %.3f.",
                plan(),
                then.score().cost(),
                since.score().cost()))
        .setRollsBack(plan())
        .setBefore(since.figures())
        .setPredicted(then.figures())
        .setMissPrice(proposal.getMissPrice())
        .setExtraCopyPrice(proposal.getExtraCopyPrice())
        .setBytesToMove(proposal.getBytesToMove())
        .setObjectsToMove(proposal.getObjectsToMove())
        .build();
  }

  private boolean isWorse(CounterReading reading) {
    return costWithSpill(reading)
        > (1 + WORSE_BY_SHARE) * costWithSpill(before.orElseThrow()) + WORSE_BY_COST;
  }

  private double costWithSpill(CounterReading reading) {
    CostWeights prices = new CostWeights(proposal.getMissPrice(), proposal.getExtraCopyPrice());
    return reading
        .score()
        .repriced(CostWeights.DEFAULT, prices)
        .costWithSpill(CounterReading.UNEVEN_LOAD, earlier.members().size());
  }
}
