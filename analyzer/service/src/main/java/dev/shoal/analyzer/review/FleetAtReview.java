package dev.shoal.analyzer.review;

import dev.shoal.analyzer.counters.CounterReading;
import dev.shoal.analyzer.sampling.SampleLimits;
import dev.shoal.fleet.v1.Proposal;
import dev.shoal.planner.model.CopyMovement;
import dev.shoal.planner.model.CostWeights;
import dev.shoal.planner.model.FleetCapacity;
import dev.shoal.planner.model.PlanScore;
import dev.shoal.protocol.routing.PlanTable;
import java.util.List;

/**
 * The fleet as it stands when a review begins.
 *
 * @param members the names of the active members, or of the seats of a pool of attached pods
 * @param pools how many pools the sampled reads are spread over, or 1 for members. Each of them has
 *     to make a plan's moves.
 * @param itemsHeld the copies on all members together, and {@code bytesHeld} their size
 * @param limits the most evidence that a plan is made from
 * @param keysSeen true if requests reach the sidecars as cache calls and not over HTTP. A sidecar
 *     can then send a request that has no route to the node where most of its keys are placed.
 * @param baseline the plan that a new one must beat
 * @param baselineOutdated whether the baseline was made for other members or settings, and must be
 *     replaced even if nothing is gained
 * @param measured the figures of the last few seconds, at the default prices
 * @param constraints the prices and limits that a plan is made under
 */
public record FleetAtReview(
    List<String> members,
    FleetCapacity capacity,
    double pools,
    long itemsHeld,
    long bytesHeld,
    SampleLimits limits,
    PlannerSettings plannerSettings,
    boolean keysSeen,
    PlanTable baseline,
    boolean baselineOutdated,
    PlanScore measured,
    PlanConstraints constraints) {

  int nodes() {
    return members.size();
  }

  /** How full the fleet is, by items or by bytes, from 0 to 1. */
  double fullness() {
    return Math.max(
            (double) itemsHeld / (double) capacity.capacityItems(),
            (double) bytesHeld / (double) capacity.capacityBytes())
        / nodes();
  }

  /** The gain in cost per read that a plan must have left after it has paid for its moves. */
  double requiredGain(double minGain, double minShareOfCost) {
    return Math.max(Math.max(minGain, minShareOfCost * repriced().cost()), constraints.minGain());
  }

  double maxPossibleGain() {
    return repriced().costWithSpill(CounterReading.UNEVEN_LOAD, nodes());
  }

  /**
   * Completes the proposal of a plan.
   *
   * @param predicted at the prices of {@link #constraints}
   */
  PlanCandidate candidate(
      Proposal draft,
      PlanTable.Builder tables,
      PlanScore predicted,
      CopyMovement moves,
      double coverage) {
    CostWeights prices = constraints.prices();
    PlanTable table = tables.strict(plannerSettings.strict()).missPrice(prices.miss()).build();
    Proposal proposal =
        draft.toBuilder()
            .setBefore(CounterReading.figuresOf(measured))
            .setPredicted(CounterReading.figuresOf(predicted.repriced(prices, CostWeights.DEFAULT)))
            .setMissPrice(prices.miss())
            .setExtraCopyPrice(prices.extraCopy())
            .setBytesToMove(moves.bytes())
            .setObjectsToMove(moves.copies())
            .setRoutes(table.routeCount())
            .setPlacements(table.placementCount())
            .setCoverage(coverage)
            .build();
    return new PlanCandidate(proposal, table);
  }

  /** The measured figures at the prices of {@link #constraints}. */
  PlanScore repriced() {
    return measured.repriced(CostWeights.DEFAULT, constraints.prices());
  }
}
