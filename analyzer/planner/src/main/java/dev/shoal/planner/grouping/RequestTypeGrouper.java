package dev.shoal.planner.grouping;

import dev.shoal.planner.model.PlanningProblem;
import dev.shoal.planner.model.RouteTable;
import dev.shoal.planner.placement.PlacementCostModel;

/** Routes every request type that reads anything, at the least cost that keeps the load even. */
public final class RequestTypeGrouper {
  /** The most load that a node is given, as a multiple of the mean. */
  public static final double LOAD_LIMIT = 1.05;

  private final RequestTypeSplitter pieces;
  private final HypergraphLevel finest;
  private final MultilevelPartitioner partitioner;

  /**
   * Prepares the finest level of the search.
   *
   * @param costModel prices the moves. The search overwrites its reads.
   * @param maxPieceShare the share of a node's mean load above which a request type is split
   */
  public RequestTypeGrouper(
      PlanningProblem problem, PlacementCostModel costModel, double maxPieceShare, long seed) {
    double mean = problem.workload().reads() / problem.nodes();
    pieces = new RequestTypeSplitter(problem.workload(), problem.nodes(), maxPieceShare * mean);
    finest = pieces.level(costModel).bundled();
    SearchBudget budget =
        SearchBudget.DEFAULT.isLarge(finest) ? SearchBudget.FAST : SearchBudget.DEFAULT;
    partitioner = new MultilevelPartitioner(problem.nodes(), LOAD_LIMIT * mean, budget, seed);
  }

  /** Returns routes that are found without regard to any earlier ones. */
  public RouteTable fromScratch() {
    return pieces.routes(partitioner.partition(finest));
  }

  /** Whether there are so many request types that a second search would take too long. */
  public boolean isLarge() {
    return SearchBudget.DEFAULT.isLarge(finest);
  }

  /** The given routes, with the missing ones added and no more changed than the load requires. */
  public RouteTable repair(RouteTable routes) {
    return pieces.routes(partitioner.repair(finest, pieces.groupsUnder(routes)));
  }

  /**
   * Returns routes that are at least as good as the given ones, which must come from this grouper.
   */
  public RouteTable improve(RouteTable routes) {
    return pieces.routes(partitioner.improve(finest, pieces.groupsUnder(routes)));
  }
}
