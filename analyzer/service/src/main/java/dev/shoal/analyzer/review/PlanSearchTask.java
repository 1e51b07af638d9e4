package dev.shoal.analyzer.review;

import dev.shoal.analyzer.counters.CounterReading;
import dev.shoal.analyzer.sampling.IntervalSamples;
import dev.shoal.analyzer.sampling.SampleLimits;
import dev.shoal.analyzer.sampling.WorkloadSample;
import dev.shoal.fleet.v1.Proposal;
import dev.shoal.planner.ChurnDetector;
import dev.shoal.planner.PlanForecast;
import dev.shoal.planner.PlanningStrategy;
import dev.shoal.planner.model.CopyMovement;
import dev.shoal.planner.model.CostWeights;
import dev.shoal.planner.model.FleetCapacity;
import dev.shoal.planner.model.Placement;
import dev.shoal.planner.model.Plan;
import dev.shoal.planner.model.PlanScore;
import dev.shoal.planner.model.PlanningProblem;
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
public record PlanSearchTask(ReviewSamples evidence, ReviewContext situation, Proposal draft)
    implements ReviewTask {
  /** In cost per read. */
  private static final double LEAST_GAIN = 0.01;

  private static final double LEAST_GAIN_SHARE = 0.05;

  /** Beyond this a sidecar spills, and a read that spills is taken to be remote. */
  private static final double SPILLING_LOAD = 1.1;

  @Override
  public ReviewResult run(IntervalSamples window) {
    SampleLimits bounds = SampleLimits.forNodes(nodes());
    WorkloadSample gathered = window.sampleOf(evidence.gathered());
    WorkloadSample earlier =
        WorkloadSample.sum(evidence.past(), evidence.pastWeight(), gathered, 1);
    WorkloadSample latest = window.sampleOf(evidence.trial());
    // Cut down apart, the two would keep different request types, and a plan would fail its trial.
    WorkloadSample all = WorkloadSample.sum(earlier, 1, latest, 1).within(bounds);
    boolean roomToGain = situation.baselineVoid() || mostToGain() > LEAST_GAIN;
    Optional<PlanCandidate> finding =
        roomToGain ? search(all, earlier.numberedAs(all), latest) : Optional.empty();
    return new ReviewResult(all.busiest(bounds), finding);
  }

  private Optional<PlanCandidate> search(
      WorkloadSample all, Workload training, WorkloadSample latest) {
    Workload trial = latest.numberedAs(all);
    // What the bounds left out takes room too. Without that, any routing would seem to fit.
    double keptShare = trial.reads() / latest.workload().reads();
    PlanConstraints terms = situation.terms();
    PlanningProblem problem =
        new PlanningProblem(
            all.workload(),
            situation.fleet().withShareOfRoom(keptShare),
            situation.choices().replication(),
            terms.prices(),
            terms.mostBytesMoved());
    PlanTableTranslator tables = new PlanTableTranslator(all, situation.members());
    PlanTable kept = situation.baseline();
    Plan baseline = tables.toPlan(kept);
    Placement held = tables.held(situation.digests());
    PlanningStrategy strategy = situation.choices().strategy();
    BitSet churning = ChurnDetector.of(training, trial);

    PlanningProblem trained = problem.with(training.without(churning));
    Plan current = new Plan(baseline.routes(), held);
    Plan candidate =
        terms.replicasOnly()
            ? PlanningStrategy.replicasOnly(trained, current)
            : strategy.plan(trained, current);
    PlanForecast forecast = new PlanForecast(problem, training, trial, situation.keysSeen());
    PlanScore predicted =
        score(forecast, tables.toPlan(tables.toTable(0, candidate, kept).build()));
    double gain =
        score(forecast, baseline).burden(SPILLING_LOAD, nodes())
            - predicted.burden(SPILLING_LOAD, nodes());
    CopyMovement moves = CopyMovement.between(held, candidate.placement(), all.workload());
    if (!situation.baselineVoid() && !pays(Math.min(gain, mostToGain()), moves, all.workload())) {
      return Optional.empty();
    }

    // A refit starts from the new routes, and so could not fall back on the old ones to meet a cap.
    Plan plan = candidate;
    if (!terms.replicasOnly() && terms.mostBytesMoved() == FleetCapacity.UNLIMITED) {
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
    CopyMovement planned = CopyMovement.between(held, plan.placement(), all.workload());
    return Optional.of(new PlanCandidate(proposal(table, predicted, planned), table));
  }

  private PlanScore score(PlanForecast forecast, Plan plan) {
    return situation.choices().strict() || situation.terms().replicasOnly()
        ? forecast.ofCopies(plan)
        : forecast.of(plan);
  }

  /** A moved copy costs one remote read, and a plan has one window to earn that back. */
  private boolean pays(double gain, CopyMovement moves, Workload workload) {
    double moving = (double) moves.copies() * evidence.windowShare() / workload.reads();
    double least = Math.max(LEAST_GAIN, LEAST_GAIN_SHARE * measured().cost());
    return gain - moving > Math.max(least, situation.terms().leastGain());
  }

  private double mostToGain() {
    return measured().burden(CounterReading.UNEVEN_LOAD, nodes());
  }

  private PlanScore measured() {
    return situation.measured().repriced(CostWeights.DEFAULT, situation.terms().prices());
  }

  private int nodes() {
    return situation.members().size();
  }

  private Proposal proposal(PlanTable table, PlanScore predicted, CopyMovement moves) {
    CostWeights prices = situation.terms().prices();
    return draft.toBuilder()
        .setBefore(CounterReading.figuresOf(situation.measured()))
        .setPredicted(CounterReading.figuresOf(predicted.repriced(prices, CostWeights.DEFAULT)))
        .setMissPrice(prices.miss())
        .setExtraCopyPrice(prices.extraCopy())
        .setBytesToMove(moves.bytes())
        .setObjectsToMove(moves.copies())
        .setRoutes(table.routes().size())
        .setPlacements(table.placements().size())
        .build();
  }
}
