package dev.shoal.planner.grouping;

import dev.shoal.planner.model.PlanningProblem;
import dev.shoal.planner.model.RouteTable;
import dev.shoal.planner.placement.ObjectDemand;

/** Routes every request type that reads anything, at the least cost that keeps the load even. */
public final class RequestPartitioner {
  /** The most that a node is given, over the mean. */
  public static final double LOAD_LIMIT = 1.05;

  private final RequestTypeSplitter pieces;
  private final HypergraphLevel finest;
  private final MultilevelPartitioner search;

  /**
   * @param demand prices the moves, and is left holding any reads
   * @param heaviestPiece the share of a node's mean load above which a request type is split
   */
  public RequestPartitioner(
      PlanningProblem problem, ObjectDemand demand, double heaviestPiece, long seed) {
    double mean = problem.workload().reads() / problem.nodes();
    pieces = new RequestTypeSplitter(problem.workload(), problem.nodes(), heaviestPiece * mean);
    finest = pieces.level(demand).bundled();
    SearchBudget effort =
        SearchBudget.USUAL.isLarge(finest) ? SearchBudget.BRISK : SearchBudget.USUAL;
    search = new MultilevelPartitioner(problem.nodes(), LOAD_LIMIT * mean, effort, seed);
  }

  /** Routes that owe nothing to any earlier ones. */
  public RouteTable fromScratch() {
    return pieces.routes(search.partition(finest));
  }

  /** Whether there are so many request types that one search must do. */
  public boolean isLarge() {
    return SearchBudget.USUAL.isLarge(finest);
  }

  /** The given routes, with the missing ones added and no more changed than the load requires. */
  public RouteTable repair(RouteTable routes) {
    return pieces.routes(search.repair(finest, pieces.groupsUnder(routes)));
  }

  /** Routes at least as good as the given ones, which this partitioner made. */
  public RouteTable improve(RouteTable routes) {
    return pieces.routes(search.improve(finest, pieces.groupsUnder(routes)));
  }
}
