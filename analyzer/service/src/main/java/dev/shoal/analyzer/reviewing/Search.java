package dev.shoal.analyzer.reviewing;

import dev.shoal.analyzer.measuring.Reading;
import dev.shoal.analyzer.sampling.Bounds;
import dev.shoal.analyzer.sampling.Sample;
import dev.shoal.analyzer.sampling.Stretches;
import dev.shoal.fleet.v1.Proposal;
import dev.shoal.planner.Churn;
import dev.shoal.planner.Forecast;
import dev.shoal.planner.Strategy;
import dev.shoal.planner.model.Fleet;
import dev.shoal.planner.model.Moves;
import dev.shoal.planner.model.Placement;
import dev.shoal.planner.model.Plan;
import dev.shoal.planner.model.Prices;
import dev.shoal.planner.model.Problem;
import dev.shoal.planner.model.Score;
import dev.shoal.planner.model.Workload;
import dev.shoal.protocol.routing.PlanTable;
import java.util.BitSet;
import java.util.Optional;

/**
 * Looks for a plan that pays. One is made from the earlier evidence, and then it and the baseline
 * are tried on the latest, which neither has seen. That one test answers whether enough has been
 * seen, whether the traffic has changed, and whether request types say anything about what is read.
 *
 * @param draft the number, reason and strategy that a proposal is to have
 */
public record Search(Evidence evidence, Situation situation, Proposal draft) implements Review {
  /** In cost per read. */
  private static final double LEAST_GAIN = 0.01;

  private static final double LEAST_GAIN_SHARE = 0.05;

  /** Beyond this a sidecar spills, and a read that spills is taken to be remote. */
  private static final double SPILLING_LOAD = 1.1;

  @Override
  public Verdict run(Stretches window) {
    Bounds bounds = Bounds.forNodes(nodes());
    Sample gathered = window.sampleOf(evidence.gathered());
    Sample earlier = Sample.sum(evidence.past(), evidence.pastWeight(), gathered, 1);
    Sample latest = window.sampleOf(evidence.trial());
    // Cut down apart, the two would keep different request types, and a plan would fail its trial.
    Sample all = Sample.sum(earlier, 1, latest, 1).within(bounds);
    boolean roomToGain = situation.baselineVoid() || mostToGain() > LEAST_GAIN;
    Optional<Finding> finding =
        roomToGain ? search(all, earlier.numberedAs(all), latest) : Optional.empty();
    return new Verdict(all.busiest(bounds), finding);
  }

  private Optional<Finding> search(Sample all, Workload training, Sample latest) {
    Workload trial = latest.numberedAs(all);
    // What the bounds left out takes room too. Without that, any routing would seem to fit.
    double keptShare = trial.reads() / latest.workload().reads();
    Terms terms = situation.terms();
    Problem problem =
        new Problem(
            all.workload(),
            situation.fleet().withShareOfRoom(keptShare),
            situation.choices().replication(),
            terms.prices(),
            terms.mostBytesMoved());
    Tables tables = new Tables(all, situation.members());
    PlanTable kept = situation.baseline();
    Plan baseline = tables.toPlan(kept);
    Placement held = tables.held(situation.digests());
    Strategy strategy = situation.choices().strategy();
    BitSet churning = Churn.of(training, trial);

    Problem trained = problem.with(training.without(churning));
    Plan current = new Plan(baseline.routes(), held);
    Plan candidate =
        terms.replicasOnly()
            ? Strategy.replicasOnly(trained, current)
            : strategy.plan(trained, current);
    Forecast forecast = new Forecast(problem, training, trial, situation.keysSeen());
    Score predicted = score(forecast, tables.toPlan(tables.toTable(0, candidate, kept).build()));
    double gain =
        score(forecast, baseline).burden(SPILLING_LOAD, nodes())
            - predicted.burden(SPILLING_LOAD, nodes());
    Moves moves = Moves.between(held, candidate.placement(), all.workload());
    if (!situation.baselineVoid() && !pays(Math.min(gain, mostToGain()), moves, all.workload())) {
      return Optional.empty();
    }

    // A refit starts from the new routes, and so could not fall back on the old ones to meet a cap.
    Plan plan = candidate;
    if (!terms.replicasOnly() && terms.mostBytesMoved() == Fleet.UNLIMITED) {
      plan =
          strategy.refit(
              problem.with(all.workload().without(churning)), new Plan(candidate.routes(), held));
    }
    PlanTable table =
        tables
            .toTable(draft.getNumber(), plan, kept)
            .strict(situation.choices().strict())
            .missPrice(terms.prices().miss())
            .build();
    Moves planned = Moves.between(held, plan.placement(), all.workload());
    return Optional.of(new Finding(proposal(table, predicted, planned), table));
  }

  private Score score(Forecast forecast, Plan plan) {
    return situation.choices().strict() || situation.terms().replicasOnly()
        ? forecast.ofCopies(plan)
        : forecast.of(plan);
  }

  /** A moved copy costs one remote read, and a plan has one window to earn that back. */
  private boolean pays(double gain, Moves moves, Workload workload) {
    double moving = (double) moves.copies() * evidence.windowShare() / workload.reads();
    double least = Math.max(LEAST_GAIN, LEAST_GAIN_SHARE * measured().cost());
    return gain - moving > Math.max(least, situation.terms().leastGain());
  }

  private double mostToGain() {
    return measured().burden(Reading.UNEVEN_LOAD, nodes());
  }

  private Score measured() {
    return situation.measured().repriced(Prices.DEFAULT, situation.terms().prices());
  }

  private int nodes() {
    return situation.members().size();
  }

  private Proposal proposal(PlanTable table, Score predicted, Moves moves) {
    Prices prices = situation.terms().prices();
    return draft.toBuilder()
        .setBefore(Reading.figuresOf(situation.measured()))
        .setPredicted(Reading.figuresOf(predicted.repriced(prices, Prices.DEFAULT)))
        .setMissPrice(prices.miss())
        .setExtraCopyPrice(prices.extraCopy())
        .setBytesToMove(moves.bytes())
        .setObjectsToMove(moves.copies())
        .setRoutes(table.routes().size())
        .setPlacements(table.placements().size())
        .build();
  }
}
