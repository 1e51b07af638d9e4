package dev.shoal.planner.matching;

import dev.shoal.planner.model.Placement;
import dev.shoal.planner.model.Plan;
import dev.shoal.planner.model.PlanningProblem;
import dev.shoal.planner.model.RouteTable;
import dev.shoal.planner.model.Workload;
import dev.shoal.planner.placement.CopyPlacer;

/**
 * Decides which node takes which group, so that the most bytes stay where they are. That is an
 * assignment problem, which {@link HungarianAlgorithm} solves.
 */
public final class GroupToNodeMatcher {
  private GroupToNodeMatcher() {}

  /**
   * Takes routes that name groups, and returns routes that name the nodes matched to those groups.
   */
  public static RouteTable toNodes(RouteTable groups, PlanningProblem problem, Placement held) {
    if (held.isEmpty()) {
      return groups;
    }
    Placement wanted = CopyPlacer.place(problem, groups);
    return groups.renumber(movingFewestBytes(wanted, held, problem.workload()));
  }

  /**
   * Takes a plan whose routes and placement name groups, and returns one that names the nodes
   * matched to them.
   */
  public static Plan toNodes(Plan groups, Workload workload, Placement held) {
    if (held.isEmpty()) {
      return groups;
    }
    Placement wanted = groups.placement();
    int[] nodeOf = movingFewestBytes(wanted, held, workload);
    Placement placement = new Placement(wanted.objects(), wanted.nodes());
    for (int object = 0; object < wanted.objects(); object++) {
      placement.setLifetime(object, wanted.lifetime(object));
      for (int group : wanted.holders(object)) {
        placement.add(nodeOf[group], object);
      }
    }
    return new Plan(groups.routes().renumber(nodeOf), placement);
  }

  /**
   * The node for each group that leaves the most bytes where they are, or -1 for a group that is
   * left over when there are fewer nodes than groups.
   *
   * @param wanted the objects of each group
   * @param held the objects on each node
   */
  static int[] movingFewestBytes(Placement wanted, Placement held, Workload workload) {
    long[][] staying = new long[wanted.nodes()][held.nodes()];
    for (int object = 0; object < workload.objects(); object++) {
      int[] holders = held.holders(object);
      for (int group : wanted.holders(object)) {
        for (int node : holders) {
          staying[group][node] += workload.bytes(object);
        }
      }
    }
    return HungarianAlgorithm.maximise(staying);
  }
}
