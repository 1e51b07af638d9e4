package dev.shoal.planner;

import dev.shoal.planner.matching.GroupToNodeMatcher;
import dev.shoal.planner.model.CopyLifetime;
import dev.shoal.planner.model.Placement;
import dev.shoal.planner.model.Plan;
import dev.shoal.planner.model.PlanningProblem;
import dev.shoal.planner.papers.ObjectsFirstStrategies;
import dev.shoal.planner.papers.PopularityStrategies;
import dev.shoal.planner.papers.RequestsFirstStrategies;
import dev.shoal.planner.placement.CopyPlacer;
import java.util.Arrays;
import java.util.Optional;

/**
 * The ways to make a plan. They differ in how they group request types and choose copies, and share
 * the later steps: matching groups to nodes, capping moves and ranking nodes to spill to.
 */
public enum PlanningStrategy {
  AUTO("Auto"),
  REQUEST_GRAPH("RequestGraph"),
  REQUEST_HYPERGRAPH("RequestHypergraph"),
  OBJECT_GRAPH("ObjectGraph"),
  OBJECT_HYPERGRAPH("ObjectHypergraph"),
  BREADTH_FIRST("BreadthFirst"),
  SCHISM("Schism"),
  DISTRIBUTION("Distribution"),
  REPLICATED("Replicated"),
  COMPACT("Compact");

  private final String label;

  PlanningStrategy(String label) {
    this.label = label;
  }

  public static Optional<PlanningStrategy> named(String name) {
    return Arrays.stream(values()).filter(each -> each.label.equals(name)).findAny();
  }

  /**
   * Routes every request type that reads anything, and places what fits.
   *
   * @param current the routes in force and what the nodes hold, either of which may be empty
   */
  public Plan plan(PlanningProblem problem, Plan current) {
    return plan(problem, current, true);
  }

  /**
   * Adjusts a plan that has passed its trial to all the evidence, which now includes the trial's
   * samples. {@code Auto} only improves the given routes, and the other strategies plan again in
   * full.
   */
  public Plan refit(PlanningProblem problem, Plan current) {
    return plan(problem, current, false);
  }

  /** Keeps the routes in force, and chooses the copies anew. */
  public static Plan replicasOnly(PlanningProblem problem, Plan current) {
    Placement placement = CopyPlacer.place(problem, current.routes(), current.placement(), 1);
    return finished(problem, current, new Plan(current.routes(), placement));
  }

  /**
   * Keeps the routes in force, adds the missing ones, and changes no more than the load requires.
   */
  public static Plan repairOnly(PlanningProblem problem, Plan current) {
    return finished(problem, current, CostMinimizingPlanner.repaired(problem, current));
  }

  /** The name in a CacheCluster. */
  @Override
  public String toString() {
    return label;
  }

  private Plan plan(PlanningProblem problem, Plan current, boolean searchAfresh) {
    Plan plan =
        switch (this) {
          case AUTO -> CostMinimizingPlanner.plan(problem, current, searchAfresh);
          case REQUEST_GRAPH -> onNodes(RequestsFirstStrategies.graph(problem), problem, current);
          case REQUEST_HYPERGRAPH ->
              onNodes(RequestsFirstStrategies.hypergraph(problem), problem, current);
          case BREADTH_FIRST ->
              onNodes(RequestsFirstStrategies.breadthFirst(problem), problem, current);
          case OBJECT_GRAPH -> onNodes(ObjectsFirstStrategies.graph(problem), problem, current);
          case OBJECT_HYPERGRAPH ->
              onNodes(ObjectsFirstStrategies.hypergraph(problem), problem, current);
          case SCHISM -> onNodes(ObjectsFirstStrategies.schism(problem), problem, current);
          case DISTRIBUTION ->
              withRoomFilled(PopularityStrategies.distribution(problem), problem, current);
          case REPLICATED ->
              withRoomFilled(PopularityStrategies.replicated(problem), problem, current);
          case COMPACT -> withRoomFilled(PopularityStrategies.compact(problem), problem, current);
        };
    return finished(problem, current, plan);
  }

  private static Plan finished(PlanningProblem problem, Plan current, Plan plan) {
    return SpillRanker.rank(problem.workload(), new MoveCap(problem, current).apply(plan));
  }

  /**
   * Completes a plan of {@link PopularityStrategies}. The objects that it did not place fill the
   * room that is left, with a short lifetime.
   */
  private static Plan withRoomFilled(Plan groups, PlanningProblem problem, Plan current) {
    Plan matched = onNodes(groups, problem, current);
    Placement fixed = matched.placement();
    Placement all = CopyPlacer.around(fixed, problem, matched.routes(), current.placement(), 1);
    for (int object = 0; object < all.objects(); object++) {
      all.setLifetime(
          object, fixed.copies(object) > 0 ? fixed.lifetime(object) : CopyLifetime.SHORT);
    }
    return new Plan(matched.routes(), all);
  }

  private static Plan onNodes(Plan groups, PlanningProblem problem, Plan current) {
    return GroupToNodeMatcher.toNodes(groups, problem.workload(), current.placement());
  }
}
