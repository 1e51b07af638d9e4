package dev.shoal.analyzer.loop;

import dev.shoal.analyzer.counters.CounterHistory;
import dev.shoal.analyzer.counters.CounterReading;
import dev.shoal.fleet.v1.Proposal;
import dev.shoal.planner.model.CostWeights;
import dev.shoal.protocol.routing.PlanTable;
import java.util.Locale;
import java.util.Optional;

/**
 * A new plan, with the one to go back to. It passes with its first reading that is no worse than
 * before, so neither the cost of moving nor one unlucky moment can fail it.
 */
final class PlanProbation {
  enum State {
    PENDING,
    PASSED,
    FAILED
  }

  private static final double WORSE_BY_SHARE = 0.05;
  private static final double WORSE_BY_COST = 0.01;
  private static final long SHORTEST = 6000;
  private static final long LONGEST = 30_000;

  /** Objects move on first use, which must have stopped weighing on the cost. */
  private static final int READS_PER_MOVE = 20;

  private final Proposal proposal;
  private final PlanTable earlier;
  private final long length;
  private Optional<CounterReading> before = Optional.empty();
  private Optional<CounterReading> after = Optional.empty();
  private long appliedAt;
  private long lastSeen;
  private long watched;

  /** {@code earlier} is for the same members. */
  PlanProbation(Proposal proposal, PlanTable earlier, long window) {
    this.proposal = proposal;
    this.earlier = earlier;
    length = Math.clamp(window / 2, SHORTEST, LONGEST);
  }

  int plan() {
    return proposal.getNumber();
  }

  PlanTable earlier() {
    return earlier;
  }

  double promisedGain() {
    return proposal.getBefore().getCost() - proposal.getPredicted().getCost();
  }

  /** The plan has just come into force. Without traffic to compare with, it passes. */
  void begin(Optional<CounterReading> recent, long now) {
    before = recent;
    appliedAt = now;
    lastSeen = now;
  }

  /** Called at each tick while the plan is in force. */
  State observe(CounterHistory meter, long now) {
    Optional<CounterReading> latest = PlanMeasurement.settled(meter, appliedAt, now);
    watched += meter.since(now - 2 * AnalyzerLoop.TICK_MILLIS).isPresent() ? now - lastSeen : 0;
    lastSeen = now;
    if (before.isEmpty() || latest.filter(reading -> !isWorse(reading)).isPresent()) {
      return State.PASSED;
    }
    after = latest;
    long reads = meter.since(appliedAt).map(CounterReading::reads).orElse(0L);
    boolean seenEnough = watched >= length && reads >= READS_PER_MOVE * proposal.getObjectsToMove();
    return seenEnough && latest.isPresent() ? State.FAILED : State.PENDING;
  }

  /** Fills in the proposal that takes a failed plan back. */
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
    return burden(reading) > (1 + WORSE_BY_SHARE) * burden(before.orElseThrow()) + WORSE_BY_COST;
  }

  private double burden(CounterReading reading) {
    CostWeights prices = new CostWeights(proposal.getMissPrice(), proposal.getExtraCopyPrice());
    return reading
        .score()
        .repriced(CostWeights.DEFAULT, prices)
        .burden(CounterReading.UNEVEN_LOAD, earlier.members().size());
  }
}
