package dev.shoal.analyzer.reviewing;

import dev.shoal.analyzer.measuring.Reading;
import dev.shoal.analyzer.sampling.Bounds;
import dev.shoal.analyzer.sampling.Sample;
import dev.shoal.fleet.v1.Proposal;
import dev.shoal.planner.Forecast;
import dev.shoal.planner.Strategy;
import dev.shoal.planner.model.Moves;
import dev.shoal.planner.model.Placement;
import dev.shoal.planner.model.Plan;
import dev.shoal.planner.model.Prices;
import dev.shoal.planner.model.Problem;
import dev.shoal.planner.model.Score;
import dev.shoal.planner.model.Workload;
import dev.shoal.protocol.routing.PlanTable;
import java.util.Optional;

/**
 * Looks for a plan that pays. One is made from the earlier evidence, and then it and the baseline
 * are tried on the latest, which neither has seen. That one test answers whether enough has been
 * seen, whether the traffic has changed, and whether request types say anything about what is read.
 *
 * <p>Running it is a pure function, and may take seconds.
 *
 * @param draft the number, reason and strategy that a proposal is to have
 */
public record Review(Evidence evidence, Situation situation, Proposal draft) {
  /** In cost per read. */
  private static final double LEAST_GAIN = 0.01;

  private static final double LEAST_GAIN_SHARE = 0.05;

  /** Beyond this a sidecar spills, and a read that spills is taken to be remote. */
  private static final double SPILLING_LOAD = 1.1;

  /** A few seconds of a balanced fleet can measure up to this by chance. */
  private static final double UNEVEN_LOAD = 1.25;

  public Verdict run() {
    Sample earlier =
        Sample.sum(evidence.past(), evidence.pastWeight(), evidence.gathered().sample(), 1);
    Sample latest = evidence.trial().sample();
    Sample all = Sample.sum(earlier, 1, latest, 1);
    boolean roomToGain = situation.baselineVoid() || mostToGain() > LEAST_GAIN;
    Optional<Finding> finding =
        roomToGain
            ? search(
                all,
                Sample.sum(earlier, 1, latest, 0).workload(),
                Sample.sum(earlier, 0, latest, 1).workload())
            : Optional.empty();
    return new Verdict(all.busiest(Bounds.forNodes(situation.members().size())), finding);
  }

  private Optional<Finding> search(Sample all, Workload training, Workload trial) {
    Problem problem =
        new Problem(
            all.workload(), situation.fleet(), situation.choices().replication(), Prices.DEFAULT);
    Tables tables = new Tables(all, situation.members());
    Plan baseline = tables.toPlan(situation.baseline());
    Placement held = tables.held(situation.digests());
    Strategy strategy = situation.choices().strategy();
    Plan candidate = strategy.plan(problem.with(training), new Plan(baseline.routes(), held));

    Forecast forecast = new Forecast(problem, training, trial, situation.keysSeen());
    PlanTable kept = situation.baseline();
    Score predicted = forecast.of(tables.toPlan(tables.toTable(0, candidate, kept)));
    double gain =
        Math.min(
            mostToGain(),
            burden(forecast.of(baseline), SPILLING_LOAD) - burden(predicted, SPILLING_LOAD));
    Moves moves = Moves.between(held, candidate.placement(), all.workload());
    if (!situation.baselineVoid() && !pays(gain, moves, all.workload())) {
      return Optional.empty();
    }

    Plan plan = strategy.refit(problem, new Plan(candidate.routes(), held));
    PlanTable table = tables.toTable(draft.getNumber(), plan, kept);
    Moves planned = Moves.between(held, plan.placement(), all.workload());
    return Optional.of(new Finding(proposal(table, predicted, planned), table));
  }

  /** A moved copy costs one remote read, and a plan has one window to earn that back. */
  private boolean pays(double gain, Moves moves, Workload workload) {
    double moving = (double) moves.copies() * evidence.windowShare() / workload.reads();
    return gain - moving > Math.max(LEAST_GAIN, LEAST_GAIN_SHARE * situation.measured().cost());
  }

  private double mostToGain() {
    return burden(situation.measured(), UNEVEN_LOAD);
  }

  private double burden(Score score, double bearableLoad) {
    return score.cost() + Math.max(0, score.load() - bearableLoad) / situation.members().size();
  }

  private Proposal proposal(PlanTable table, Score predicted, Moves moves) {
    return draft.toBuilder()
        .setBefore(Reading.figuresOf(situation.measured()))
        .setPredicted(Reading.figuresOf(predicted))
        .setBytesToMove(moves.bytes())
        .setObjectsToMove(moves.copies())
        .setRoutes(table.routes().size())
        .setPlacements(table.placements().size())
        .build();
  }
}
