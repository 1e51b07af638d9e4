package dev.shoal.planner.placement;

import dev.shoal.planner.model.Placement;
import dev.shoal.planner.model.Plan;
import dev.shoal.planner.model.PlanningProblem;
import dev.shoal.planner.model.RouteTable;
import java.util.Arrays;

/**
 * Chooses the copies for given routes. Capacity prices give a first choice, and each node is then
 * filled greedily, by worth per unit of room, so that its capacity is never exceeded.
 */
public final class CopyPlacer {
  private final PlacementCostModel costModel;
  private final Placement placement;
  private final Placement fixed;
  private final double[] free;

  private CopyPlacer(PlacementCostModel costModel, Placement fixed) {
    this.fixed = fixed;
    this.costModel = costModel;
    placement = new Placement(costModel.objects, costModel.nodes);
    free = new double[costModel.nodes];
    Arrays.fill(free, costModel.room);
  }

  /** The best placement for the reads that the routes bring. */
  public static Placement place(PlanningProblem problem, RouteTable routes) {
    return place(problem, routes, Plan.none(problem).placement(), 0);
  }

  /**
   * As {@link #place(PlanningProblem, RouteTable)}, but each copy that must be fetched, because it
   * is not among those {@code held}, costs {@code movePrice}.
   */
  public static Placement place(
      PlanningProblem problem, RouteTable routes, Placement held, double movePrice) {
    return around(Plan.none(problem).placement(), problem, routes, held, movePrice);
  }

  /**
   * Places the {@code fixed} copies first, as far as they fit, and then chooses copies for the room
   * that is left.
   */
  public static Placement around(
      Placement fixed,
      PlanningProblem problem,
      RouteTable routes,
      Placement held,
      double movePrice) {
    PlacementCostModel costModel = new PlacementCostModel(problem, held, movePrice);
    costModel.follow(problem.workload(), routes);
    new CapacityPrices(costModel, false).settle();
    CopyPlacer placer = new CopyPlacer(costModel, fixed);
    placer.addProfitableCopies();
    placer.addFirstCopies();
    for (int node = 0; node < costModel.nodes; node++) {
      placer.refill(node);
    }
    return placer.placement;
  }

  private void addProfitableCopies() {
    ObjectRadixSorter[] rankings = new ObjectRadixSorter[costModel.nodes];
    Arrays.setAll(rankings, _ -> new ObjectRadixSorter());
    for (int object = 0; object < costModel.objects; object++) {
      for (int node = 0; node < costModel.nodes; node++) {
        if (reads(object, node) > 0 || fixed.copies(object) > 0) {
          float profit =
              reads(object, node) - costModel.writeCost[object] - costModel.charge(object, node);
          rank(rankings[node], object, node, profit);
        }
      }
    }
    for (int node = 0; node < costModel.nodes; node++) {
      fill(node, rankings[node]);
    }
  }

  /**
   * Gives each object that has no copy yet one on the node where its reads most outweigh the price
   * of its room, if any node has space.
   */
  private void addFirstCopies() {
    ObjectRadixSorter ranking = new ObjectRadixSorter();
    for (int object = 0; object < costModel.objects; object++) {
      if (placement.copies(object) == 0) {
        ranking.add(object, costModel.total[object] / costModel.space[object]);
      }
    }
    for (int object : ranking.bestFirst()) {
      int best = -1;
      float bestProfit = -Float.MAX_VALUE;
      for (int node = 0; node < costModel.nodes; node++) {
        float profit = reads(object, node) - costModel.charge(object, node);
        if (profit > bestProfit && free[node] >= costModel.space[object]) {
          best = node;
          bestProfit = profit;
        }
      }
      if (best >= 0) {
        add(best, object);
      }
    }
  }

  /**
   * Empties a node and fills it again with the most valuable copies, given what the other nodes
   * hold. A spare copy is worth its local reads less the cost of its writes. An object's only copy
   * is worth its local reads and the misses that it prevents.
   */
  private void refill(int node) {
    ObjectRadixSorter ranking = new ObjectRadixSorter();
    for (int object = 0; object < costModel.objects; object++) {
      boolean here = placement.holds(node, object);
      if (!here
          && reads(object, node) <= 0
          && placement.copies(object) > 0
          && fixed.copies(object) == 0) {
        continue;
      }
      if (here) {
        placement.remove(node, object);
      }
      float penalty =
          placement.copies(object) == 0
              ? reads(object, node) + (costModel.missPrice - 1) * costModel.total[object]
              : reads(object, node) - costModel.writeCost[object];
      rank(ranking, object, node, penalty - costModel.fetch(object, node));
    }
    free[node] = costModel.room;
    fill(node, ranking);
  }

  private void rank(ObjectRadixSorter ranking, int object, int node, float worth) {
    if (fixed.copies(object) > 0 && fixed.holds(node, object)) {
      ranking.add(object, Float.MAX_VALUE);
    } else if (worth > 0) {
      ranking.add(object, worth / costModel.space[object]);
    }
  }

  private void fill(int node, ObjectRadixSorter ranking) {
    for (int object : ranking.bestFirst()) {
      if (free[node] >= costModel.space[object]) {
        add(node, object);
      }
    }
  }

  private void add(int node, int object) {
    placement.add(node, object);
    free[node] -= costModel.space[object];
  }

  private float reads(int object, int node) {
    return costModel.reads[object * costModel.nodes + node];
  }
}
