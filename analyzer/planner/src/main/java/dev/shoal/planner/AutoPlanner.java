package dev.shoal.planner;

import dev.shoal.planner.grouping.RequestPartitioner;
import dev.shoal.planner.matching.GroupToNodeMatcher;
import dev.shoal.planner.model.CopyMovement;
import dev.shoal.planner.model.Placement;
import dev.shoal.planner.model.Plan;
import dev.shoal.planner.model.PlanScore;
import dev.shoal.planner.model.PlanningProblem;
import dev.shoal.planner.model.ReplicationPolicy;
import dev.shoal.planner.model.RouteTable;
import dev.shoal.planner.model.Workload;
import dev.shoal.planner.placement.CopyPlacer;
import dev.shoal.planner.placement.ObjectDemand;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Makes plans by the true cost, with movement priced in. It weighs the current routes as they are,
 * the same routes improved, and routes made from nothing, and takes a bolder choice only if the
 * gain pays for what it moves.
 */
final class AutoPlanner {
  private static final long SEED = 1;

  /** Request types are split more finely, in shares of a node's load, until the load is even. */
  private static final double[] HEAVIEST_PIECES = {0.5, 0.2, 0.05, 0.001};

  private static final double EVEN_ENOUGH = RequestPartitioner.LOAD_LIMIT + 0.005;

  /** Moving every copy is priced at this share of the present cost, and fewer in proportion. */
  private static final double PRICE_OF_MOVING_ALL = 0.25;

  /** Two searches of one workload differ by about this share, so a smaller gain is mere luck. */
  private static final double LEAST_GAIN = 0.05;

  /** When nodes are added, so many times their even share of the copies may move. */
  private static final double MOVES_ON_GROWING = 1.25;

  private static final int PRICE_RISES_ON_GROWING = 6;

  private final PlanningProblem problem;
  private final RouteTable routes;
  private final Placement held;
  private final double heaviestPiece;
  private final Map<Double, RequestPartitioner> partitioners = new HashMap<>();

  private AutoPlanner(PlanningProblem problem, Plan current, double heaviestPiece) {
    this.problem = problem;
    this.heaviestPiece = heaviestPiece;
    routes = current.routes();
    held = current.placement();
  }

  /**
   * @param searchAfresh false to only improve the current routes, at a fraction of the work
   */
  static Plan plan(PlanningProblem problem, Plan current, boolean searchAfresh) {
    Plan plan = current;
    for (double heaviestPiece : HEAVIEST_PIECES) {
      plan = new AutoPlanner(problem, current, heaviestPiece).search(searchAfresh);
      if (PlanScore.of(problem, plan).load() <= EVEN_ENOUGH) {
        break;
      }
    }
    return plan;
  }

  private Plan search(boolean searchAfresh) {
    if (routes.isEmpty()) {
      return firstPlan();
    }
    RouteTable repaired = partitioner(1).repair(routes);
    Plan unchanged = placed(repaired, 1);
    double cost = PlanScore.of(problem, unchanged).cost() * problem.workload().reads();
    double movePrice =
        Math.max(1, PRICE_OF_MOVING_ALL * cost / Math.max(1, unchanged.placement().copies()));
    long emptyNodes = Arrays.stream(held.copiesByNode()).filter(copies -> copies == 0).count();
    if (emptyNodes > 0 && emptyNodes < problem.nodes()) {
      return grown((double) emptyNodes / problem.nodes(), movePrice);
    }
    Plan kept = placed(repaired, movePrice);
    Plan best = improved(repaired, movePrice);
    if (searchAfresh) {
      Plan fresh = improved(fromScratch(), movePrice);
      best = price(fresh, movePrice) < price(best, movePrice) ? fresh : best;
    }
    return bolderIfItPays(
        isSound() ? bolderIfItPays(new Plan(routes, held), kept, movePrice) : kept,
        best,
        movePrice);
  }

  private Plan bolderIfItPays(Plan modest, Plan bold, double movePrice) {
    return price(bold, movePrice) < (1 - LEAST_GAIN) * price(modest, movePrice) ? bold : modest;
  }

  /** Whether the routes and copies as they are would do for a plan. */
  private boolean isSound() {
    Workload workload = problem.workload();
    double[] used = new double[problem.nodes()];
    for (int object = 0; object < held.objects(); object++) {
      for (int node : held.holders(object)) {
        used[node] += problem.fleet().space(workload.bytes(object));
      }
    }
    return problem.replication() == ReplicationPolicy.COST_BASED
        && Arrays.stream(used).allMatch(space -> space <= problem.fleet().room())
        && IntStream.range(0, workload.requests())
            .allMatch(request -> routes.split(request) > 0 || workload.load(request) == 0)
        && PlanScore.of(problem, new Plan(routes, held)).load() <= EVEN_ENOUGH;
  }

  private Plan firstPlan() {
    if (!held.isEmpty()) {
      return improved(fromScratch(), 1);
    }
    RequestPartitioner partitioner = partitioner(0);
    RouteTable found = partitioner.fromScratch();
    return placed(partitioner.isLarge() ? found : partitioner.improve(found), 1);
  }

  /** A fleet grows when it is busy, which is no time to reshuffle the nodes that it had. */
  private Plan grown(double emptyShare, double firstMovePrice) {
    double movePrice = firstMovePrice;
    for (int rises = 0; ; rises++, movePrice *= 3) {
      Plan plan = improved(partitioner(movePrice).repair(routes), movePrice);
      double allowed = MOVES_ON_GROWING * emptyShare * Math.max(held.copies(), 1);
      if (moves(plan) <= allowed || rises == PRICE_RISES_ON_GROWING) {
        return plan;
      }
    }
  }

  /** Groups made without regard to the nodes, and then given to those that hold most of them. */
  private RouteTable fromScratch() {
    return GroupToNodeMatcher.toNodes(partitioner(0).fromScratch(), problem, held);
  }

  private Plan improved(RouteTable start, double movePrice) {
    return placed(partitioner(movePrice).improve(start), movePrice);
  }

  private RequestPartitioner partitioner(double movePrice) {
    return partitioners.computeIfAbsent(
        movePrice,
        price ->
            new RequestPartitioner(
                problem, new ObjectDemand(problem, held, price), heaviestPiece, SEED));
  }

  private Plan placed(RouteTable chosen, double movePrice) {
    return new Plan(chosen, CopyPlacer.place(problem, chosen, held, movePrice));
  }

  private double price(Plan plan, double movePrice) {
    PlanScore score = PlanScore.of(problem, plan);
    double overload = Math.max(0, score.load() - EVEN_ENOUGH);
    return (score.cost() + overload) * problem.workload().reads() + movePrice * moves(plan);
  }

  private double moves(Plan plan) {
    return (double) CopyMovement.between(held, plan.placement(), problem.workload()).copies();
  }
}
