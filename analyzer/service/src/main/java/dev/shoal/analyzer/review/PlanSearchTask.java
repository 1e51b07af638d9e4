package dev.shoal.analyzer.review;

import dev.shoal.analyzer.sampling.IntervalSamples;
import dev.shoal.analyzer.sampling.SampleLimits;
import dev.shoal.analyzer.sampling.WorkloadSample;
import dev.shoal.analyzer.sampling.WorkloadSize;
import dev.shoal.fleet.v1.Proposal;
import dev.shoal.planner.ChurnDetector;
import dev.shoal.planner.PlanForecast;
import dev.shoal.planner.PlanningStrategy;
import dev.shoal.planner.model.CopyMovement;
import dev.shoal.planner.model.FleetCapacity;
import dev.shoal.planner.model.Placement;
import dev.shoal.planner.model.Plan;
import dev.shoal.planner.model.PlanScore;
import dev.shoal.planner.model.PlanningProblem;
import dev.shoal.planner.model.Workload;
import dev.shoal.protocol.routing.PlanTable;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.BitSet;
import java.util.stream.IntStream;

/**
 * Searches for a plan that is worth its moves. A plan is made from the earlier evidence, and then
 * it and the baseline are scored on the trial interval, which neither has seen. That one test
 * rejects a plan if there is too little evidence, if the traffic has changed meanwhile, or if
 * request types do not predict what is read.
 *
 * @param draft the number, reason and strategy that a proposal is to have
 */
public record PlanSearchTask(ReviewSamples evidence, FleetAtReview fleet, Proposal draft)
    implements ReviewTask {

  /** The smallest gain that is worth a plan, in cost per read. */
  private static final double MIN_GAIN = 0.01;

  private static final double MIN_GAIN_SHARE = 0.05;

  /**
   * Above this load sidecars spill requests to other nodes, and the reads of those are taken to be
   * remote.
   */
  private static final double SPILLING_LOAD = 1.1;

  /**
   * Sampling goes on while request types that the evidence lacks have more than this share of the
   * reads.
   */
  private static final double MIN_NEW_TYPE_SHARE = 0.03;

  @Override
  public ReviewResult run(ReviewSources sources) {
    SampleLimits limits = fleet.limits();
    IntervalSamples stored = sources.samples();
    WorkloadSample gathered = stored.sampleOf(evidence.gathered());
    WorkloadSample earlier =
        WorkloadSample.sum(evidence.past(), evidence.pastWeight(), gathered, 1);
    WorkloadSample latest = stored.sampleOf(evidence.trial());
    // The two samples are cut down to the limits together. Separately they would keep different
    // request types, and a good plan would fail its trial.
    WorkloadSample all = WorkloadSample.sum(earlier, 1, latest, 1).within(limits);
    boolean roomToGain = fleet.baselineOutdated() || fleet.maxPossibleGain() > MIN_GAIN;
    ReviewResult result =
        roomToGain
            ? search(all, earlier.numberedAs(all), latest, sources.holders())
            : ReviewResult.noPlan(ReviewVerdict.nothingToGain(fleet));
    boolean stillLearning =
        roomToGain
            && !evidence.size().exceeds(limits)
            && shareOfNewTypes(earlier, latest) > MIN_NEW_TYPE_SHARE;
    return result.withEvidence(all.busiest(limits)).withStillLearning(stillLearning);
  }

  /** The share of the latest reads whose request types the earlier evidence lacks. */
  private static double shareOfNewTypes(WorkloadSample earlier, WorkloadSample latest) {
    LongSet known =
        new LongOpenHashSet(
            IntStream.range(0, earlier.workload().requests())
                .mapToLong(earlier::requestType)
                .toArray());
    return 1 - latest.shareOfReads(known::contains);
  }

  private ReviewResult search(
      WorkloadSample all, Workload training, WorkloadSample latest, HolderProbe holders) {
    Workload trial = latest.numberedAs(all);

    PlanConstraints constraints = fleet.constraints();
    PlanningProblem problem =
        new PlanningProblem(
            all.workload(),
            fleet.capacity().withShareOfRoom(shareOfObjectsKept(all)),
            fleet.plannerSettings().replication(),
            constraints.prices(),
            constraints.maxBytesMoved());
    PlanTableTranslator tables = new PlanTableTranslator(all, fleet.members());
    PlanTable kept = fleet.baseline();
    Plan baseline = tables.toPlan(kept);
    Placement held = tables.held(holders, baseline.placement());
    PlanningStrategy strategy = fleet.plannerSettings().strategy();
    BitSet churning = ChurnDetector.of(training, trial);

    PlanningProblem trained = problem.with(training.without(churning));
    Plan current = new Plan(baseline.routes(), held);
    Plan candidate =
        constraints.replicasOnly()
            ? PlanningStrategy.replicasOnly(trained, current)
            : strategy.plan(trained, current);
    PlanForecast forecast = new PlanForecast(problem, training, trial, fleet.keysSeen());
    PlanTable tried = tables.toTable(draft.getNumber(), candidate, kept).build();
    PlanScore predicted = score(forecast, tables.toPlan(tried));
    double gain =
        score(forecast, baseline).costWithSpill(SPILLING_LOAD, fleet.nodes())
            - predicted.costWithSpill(SPILLING_LOAD, fleet.nodes());
    CopyMovement moves = CopyMovement.between(held, candidate.placement(), all.workload());
    double netGain = netOfMoves(Math.min(gain, fleet.maxPossibleGain()), moves, all.workload());
    double requiredGain = fleet.requiredGain(MIN_GAIN, MIN_GAIN_SHARE);
    boolean pays = netGain > requiredGain;
    if (!fleet.baselineOutdated() && !pays) {
      return ReviewResult.noPlan(ReviewVerdict.gainTooSmall(fleet, netGain, requiredGain));
    }

    // The plan has passed its trial, so it is refitted to all the evidence. Not under a cap on
    // moves, though: a refit starts from the new routes, and could not fall back on the old ones to
    // meet the cap.
    Plan plan = candidate;
    if (!constraints.replicasOnly() && constraints.maxBytesMoved() == FleetCapacity.UNLIMITED) {
      plan =
          strategy.refit(
              problem.with(all.workload().without(churning)), new Plan(candidate.routes(), held));
    }
    PlanTable.Builder table = tables.toTable(draft.getNumber(), plan, kept);
    CopyMovement planned = CopyMovement.between(held, plan.placement(), all.workload());
    return ReviewResult.found(
        fleet.candidate(
            draft,
            table,
            predicted,
            planned,
            latest.shareOfReads(type -> tried.route(type) != null)));
  }

  /**
   * The objects that the limits left out take room too, so the plan gets only this share of it. It
   * is a share of objects and not of reads: under skew the busiest few objects have most of the
   * reads, and with that much room any routing of them would seem to fit.
   */
  private double shareOfObjectsKept(WorkloadSample all) {
    WorkloadSize size = evidence.size();
    return size.exceeds(fleet.limits())
        ? (double) all.workload().objects() / (double) size.objects()
        : 1;
  }

  private PlanScore score(PlanForecast forecast, Plan plan) {
    return fleet.plannerSettings().strict() || fleet.constraints().replicasOnly()
        ? forecast.ofCopies(plan)
        : forecast.of(plan);
  }

  /**
   * Returns what is left of the gain after the moves. A moved copy costs one remote read, and the
   * plan has one window in which to earn that back.
   */
  private double netOfMoves(double gain, CopyMovement moves, Workload workload) {
    double moving =
        fleet.pools() * (double) moves.copies() * evidence.windowShare() / workload.reads();
    return gain - moving;
  }
}
