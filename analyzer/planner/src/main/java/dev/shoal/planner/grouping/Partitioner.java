package dev.shoal.planner.grouping;

import dev.shoal.planner.model.Problem;
import dev.shoal.planner.model.Routes;
import dev.shoal.planner.placing.Demand;

/** Routes every request type that reads anything, at the least cost that keeps the load even. */
public final class Partitioner {
  /** The most that a node is given, over the mean. */
  public static final double LOAD_LIMIT = 1.05;

  private final Pieces pieces;
  private final Level finest;
  private final Multilevel search;

  /**
   * @param demand prices the moves, and is left holding any reads
   * @param heaviestPiece the share of a node's mean load above which a request type is split
   */
  public Partitioner(Problem problem, Demand demand, double heaviestPiece, long seed) {
    double mean = problem.workload().reads() / problem.nodes();
    pieces = new Pieces(problem.workload(), problem.nodes(), heaviestPiece * mean);
    finest = pieces.level(demand).bundled();
    Effort effort = Effort.USUAL.isLarge(finest) ? Effort.BRISK : Effort.USUAL;
    search = new Multilevel(problem.nodes(), LOAD_LIMIT * mean, effort, seed);
  }

  /** Routes that owe nothing to any earlier ones. */
  public Routes fromScratch() {
    return pieces.routes(search.partition(finest));
  }

  /** Whether there are so many request types that one search must do. */
  public boolean isLarge() {
    return Effort.USUAL.isLarge(finest);
  }

  /** The given routes, with the missing ones added and no more changed than the load requires. */
  public Routes repair(Routes routes) {
    return pieces.routes(search.repair(finest, pieces.groupsUnder(routes)));
  }

  /** Routes at least as good as the given ones, which this partitioner made. */
  public Routes improve(Routes routes) {
    return pieces.routes(search.improve(finest, pieces.groupsUnder(routes)));
  }
}
