package dev.shoal.planner;

import dev.shoal.planner.grouping.Partitioner;
import dev.shoal.planner.matching.Assignment;
import dev.shoal.planner.model.Moves;
import dev.shoal.planner.model.Placement;
import dev.shoal.planner.model.Plan;
import dev.shoal.planner.model.Problem;
import dev.shoal.planner.model.Routes;
import dev.shoal.planner.model.Score;
import dev.shoal.planner.placing.Demand;
import dev.shoal.planner.placing.Placer;

/**
 * Makes plans by the true cost, with movement priced in. It weighs the current routes as they are,
 * the same routes improved, and routes made from nothing, and takes a bolder choice only if the gain
 * pays for what it moves.
 */
final class AutoPlanner {
  private static final long SEED = 1;

  /** Request types are split more finely, in shares of a node's load, until the load is even. */
  private static final double[] HEAVIEST_PIECES = {0.5, 0.2, 0.05, 0.001};

  private static final double EVEN_ENOUGH = Partitioner.LOAD_LIMIT + 0.005;

  /** Moving every copy is priced at this share of the present cost, and fewer in proportion. */
  private static final double PRICE_OF_MOVING_ALL = 0.25;

  /** A smaller gain is no reason to change the routes. */
  private static final double LEAST_GAIN = 0.02;

  private final Problem problem;
  private final Plan current;
  private final double heaviestPiece;

  private AutoPlanner(Problem problem, Plan current, double heaviestPiece) {
    this.problem = problem;
    this.current = current;
    this.heaviestPiece = heaviestPiece;
  }

  /**
   * @param current the routes in force and what the nodes hold, either of which may be empty
   */
  static Plan plan(Problem problem, Plan current) {
    return withEvenLoad(problem, current, true);
  }

  /** Fits a plan to a little more evidence than it was made from, at a fraction of the work. */
  static Plan refit(Problem problem, Plan current) {
    return withEvenLoad(problem, current, false);
  }

  private static Plan withEvenLoad(Problem problem, Plan current, boolean searchAfresh) {
    Plan plan = current;
    for (double heaviestPiece : HEAVIEST_PIECES) {
      plan = new AutoPlanner(problem, current, heaviestPiece).search(searchAfresh);
      if (Score.of(problem, plan).load() <= EVEN_ENOUGH) {
        break;
      }
    }
    return Spills.rank(problem.workload(), plan);
  }

  private Plan search(boolean searchAfresh) {
    if (current.routes().isEmpty()) {
      return placed(partitioner(1).improve(fromScratch()));
    }
    Plan kept = placed(partitioner(1).repair(current.routes()));
    double keptCost = Score.of(problem, kept).cost() * problem.workload().reads();
    double movePrice =
        Math.max(1, PRICE_OF_MOVING_ALL * keptCost / Math.max(1, kept.placement().copies()));
    Partitioner partitioner = partitioner(movePrice);
    Plan best = placed(partitioner.improve(kept.routes()));
    if (searchAfresh) {
      Plan fresh = placed(partitioner.improve(fromScratch()));
      best = price(fresh, movePrice) < price(best, movePrice) ? fresh : best;
    }
    return price(best, movePrice) < (1 - LEAST_GAIN) * price(kept, movePrice) ? best : kept;
  }

  /** Groups made without regard to the nodes, and then given to those that hold most of them. */
  private Routes fromScratch() {
    Placement nothing = Plan.none(problem).placement();
    Routes groups =
        new Partitioner(problem, new Demand(problem, nothing, 0), heaviestPiece, SEED).fromScratch();
    if (current.placement().isEmpty()) {
      return groups;
    }
    Placement wanted = Placer.place(problem, groups, nothing);
    return groups.renumber(
        Assignment.movingFewestBytes(wanted, current.placement(), problem.workload()));
  }

  private Partitioner partitioner(double movePrice) {
    Demand demand = new Demand(problem, current.placement(), movePrice);
    return new Partitioner(problem, demand, heaviestPiece, SEED);
  }

  private Plan placed(Routes routes) {
    return new Plan(routes, Placer.place(problem, routes, current.placement()));
  }

  private double price(Plan plan, double movePrice) {
    Score score = Score.of(problem, plan);
    double overload = Math.max(0, score.load() - EVEN_ENOUGH);
    Moves moves = Moves.between(current.placement(), plan.placement(), problem.workload());
    return (score.cost() + overload) * problem.workload().reads() + movePrice * (double) moves.copies();
  }
}
