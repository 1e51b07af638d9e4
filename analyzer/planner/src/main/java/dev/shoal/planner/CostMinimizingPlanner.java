package dev.shoal.planner;

import dev.shoal.planner.grouping.RequestTypeGrouper;
import dev.shoal.planner.matching.GroupToNodeMatcher;
import dev.shoal.planner.model.CopyMovement;
import dev.shoal.planner.model.Placement;
import dev.shoal.planner.model.Plan;
import dev.shoal.planner.model.PlanScore;
import dev.shoal.planner.model.PlannedReplication;
import dev.shoal.planner.model.PlanningProblem;
import dev.shoal.planner.model.RouteTable;
import dev.shoal.planner.model.Workload;
import dev.shoal.planner.placement.CopyPlacer;
import dev.shoal.planner.placement.PlacementCostModel;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * The {@code Auto} strategy, which minimises the fleet's cost directly, with a price on each copy
 * that must move. It compares the current routes as they are, the same routes improved, and routes
 * made from scratch, and prefers a larger change only if the gain pays for what it moves.
 */
final class CostMinimizingPlanner {
  private static final long SEED = 1;

  /**
   * The largest share of a node's mean load that one piece of a request type may have. Each is
   * tried in turn, splitting request types more finely, until the load is even.
   */
  private static final double[] MAX_PIECE_SHARES = {0.5, 0.2, 0.05, 0.001};

  private static final double MAX_EVEN_LOAD = RequestTypeGrouper.LOAD_LIMIT + 0.005;

  /**
   * Moving every copy is priced at this share of the present cost, and moving fewer in proportion.
   */
  private static final double PRICE_OF_MOVING_ALL = 0.25;

  /**
   * A larger change must lower the cost by this share. Two searches of one workload differ by about
   * as much, so a smaller gain may be chance.
   */
  private static final double MIN_GAIN_SHARE = 0.05;

  /**
   * When nodes are added, the copies that move may be this multiple of the new nodes' even share.
   */
  private static final double MAX_MOVE_FACTOR_ON_GROWTH = 1.25;

  private static final int MAX_PRICE_RISES_ON_GROWTH = 6;

  private final PlanningProblem problem;
  private final RouteTable routes;
  private final Placement held;
  private final double maxPieceShare;
  private final Map<Double, RequestTypeGrouper> groupersByMovePrice = new HashMap<>();

  private CostMinimizingPlanner(PlanningProblem problem, Plan current, double maxPieceShare) {
    this.problem = problem;
    this.maxPieceShare = maxPieceShare;
    routes = current.routes();
    held = current.placement();
  }

  /**
   * Returns the best plan that it finds.
   *
   * @param searchAfresh false to only improve the current routes, at a fraction of the work
   */
  static Plan plan(PlanningProblem problem, Plan current, boolean searchAfresh) {
    return withEvenLoad(problem, current, planner -> planner.search(searchAfresh));
  }

  /** Returns the current routes, with the missing ones added and the load made even. */
  static Plan repaired(PlanningProblem problem, Plan current) {
    return withEvenLoad(
        problem,
        current,
        planner -> planner.placed(planner.grouper(1).repair(current.routes()), 1));
  }

  private static Plan withEvenLoad(
      PlanningProblem problem, Plan current, Function<CostMinimizingPlanner, Plan> method) {
    Plan plan = current;
    for (double maxPieceShare : MAX_PIECE_SHARES) {
      plan = method.apply(new CostMinimizingPlanner(problem, current, maxPieceShare));
      if (PlanScore.of(problem, plan).load() <= MAX_EVEN_LOAD) {
        break;
      }
    }
    return plan;
  }

  private Plan search(boolean searchAfresh) {
    if (routes.isEmpty()) {
      return firstPlan();
    }
    RouteTable repaired = grouper(1).repair(routes);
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
    return largerChangeIfItPays(
        isCurrentPlanAcceptable()
            ? largerChangeIfItPays(new Plan(routes, held), kept, movePrice)
            : kept,
        best,
        movePrice);
  }

  private Plan largerChangeIfItPays(Plan smallChange, Plan largeChange, double movePrice) {
    return price(largeChange, movePrice) < (1 - MIN_GAIN_SHARE) * price(smallChange, movePrice)
        ? largeChange
        : smallChange;
  }

  /**
   * Whether the current routes and copies are acceptable as they are: the copies fit, every request
   * type has a route, and the load is even. Only cost-based replication accepts any set of copies.
   */
  private boolean isCurrentPlanAcceptable() {
    Workload workload = problem.workload();
    double[] used = new double[problem.nodes()];
    for (int object = 0; object < held.objects(); object++) {
      for (int node : held.holders(object)) {
        used[node] += problem.fleet().space(workload.bytes(object));
      }
    }
    return problem.replication() == PlannedReplication.COST_BASED
        && Arrays.stream(used).allMatch(space -> space <= problem.fleet().room())
        && IntStream.range(0, workload.requests())
            .allMatch(request -> routes.split(request) > 0 || workload.load(request) == 0)
        && PlanScore.of(problem, new Plan(routes, held)).load() <= MAX_EVEN_LOAD;
  }

  private Plan firstPlan() {
    if (!held.isEmpty()) {
      return improved(fromScratch(), 1);
    }
    RequestTypeGrouper grouper = grouper(0);
    RouteTable found = grouper.fromScratch();
    return placed(grouper.isLarge() ? found : grouper.improve(found), 1);
  }

  /**
   * Plans for a fleet that has gained empty nodes. A fleet grows when it is busy, so the price of
   * moving is raised until little more than the new nodes' share of the copies moves.
   */
  private Plan grown(double emptyShare, double firstMovePrice) {
    double movePrice = firstMovePrice;
    for (int rises = 0; ; rises++, movePrice *= 3) {
      Plan plan = improved(grouper(movePrice).repair(routes), movePrice);
      double allowed = MAX_MOVE_FACTOR_ON_GROWTH * emptyShare * Math.max(held.copies(), 1);
      if (moves(plan) <= allowed || rises == MAX_PRICE_RISES_ON_GROWTH) {
        return plan;
      }
    }
  }

  /**
   * Makes groups without regard to what the nodes hold, and then matches the groups to the nodes so
   * that the fewest bytes move.
   */
  private RouteTable fromScratch() {
    return GroupToNodeMatcher.toNodes(grouper(0).fromScratch(), problem, held);
  }

  private Plan improved(RouteTable start, double movePrice) {
    return placed(grouper(movePrice).improve(start), movePrice);
  }

  private RequestTypeGrouper grouper(double movePrice) {
    return groupersByMovePrice.computeIfAbsent(
        movePrice,
        price ->
            new RequestTypeGrouper(
                problem, new PlacementCostModel(problem, held, price), maxPieceShare, SEED));
  }

  private Plan placed(RouteTable chosen, double movePrice) {
    return new Plan(chosen, CopyPlacer.place(problem, chosen, held, movePrice));
  }

  private double price(Plan plan, double movePrice) {
    PlanScore score = PlanScore.of(problem, plan);
    double overload = Math.max(0, score.load() - MAX_EVEN_LOAD);
    return (score.cost() + overload) * problem.workload().reads() + movePrice * moves(plan);
  }

  private double moves(Plan plan) {
    return (double) CopyMovement.between(held, plan.placement(), problem.workload()).copies();
  }
}
