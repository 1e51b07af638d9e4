package dev.shoal.planner;

import dev.shoal.planner.matching.Assignment;
import dev.shoal.planner.model.Plan;
import dev.shoal.planner.model.Problem;
import dev.shoal.planner.model.Routes;
import dev.shoal.planner.papers.ByPopularity;
import dev.shoal.planner.papers.ObjectsFirst;
import dev.shoal.planner.papers.RequestsFirst;
import dev.shoal.planner.placing.Placer;
import java.util.Arrays;
import java.util.Optional;

/** The ways to make a plan. They differ in how they group request types, and share all else. */
public enum Strategy {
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

  Strategy(String label) {
    this.label = label;
  }

  public static Optional<Strategy> named(String name) {
    return Arrays.stream(values()).filter(each -> each.label.equals(name)).findAny();
  }

  /**
   * Routes every request type that reads anything, and places what fits.
   *
   * @param current the routes in force and what the nodes hold, either of which may be empty
   */
  public Plan plan(Problem problem, Plan current) {
    return plan(problem, current, true);
  }

  /** Fits a plan of this strategy to a little more evidence than it was made from. */
  public Plan refit(Problem problem, Plan current) {
    return plan(problem, current, false);
  }

  /** The name in a CacheCluster. */
  @Override
  public String toString() {
    return label;
  }

  private Plan plan(Problem problem, Plan current, boolean searchAfresh) {
    Plan plan =
        switch (this) {
          case AUTO -> AutoPlanner.plan(problem, current, searchAfresh);
          case REQUEST_GRAPH -> onNodes(RequestsFirst.graph(problem), problem, current);
          case REQUEST_HYPERGRAPH -> onNodes(RequestsFirst.hypergraph(problem), problem, current);
          case BREADTH_FIRST -> onNodes(RequestsFirst.breadthFirst(problem), problem, current);
          case OBJECT_GRAPH -> onNodes(ObjectsFirst.graph(problem), problem, current);
          case OBJECT_HYPERGRAPH -> onNodes(ObjectsFirst.hypergraph(problem), problem, current);
          case SCHISM -> onNodes(ObjectsFirst.schism(problem), problem, current);
          case DISTRIBUTION -> onNodes(ByPopularity.distribution(problem), problem, current);
          case REPLICATED -> onNodes(ByPopularity.replicated(problem), problem, current);
          case COMPACT -> onNodes(ByPopularity.compact(problem), problem, current);
        };
    return Spills.rank(problem.workload(), plan);
  }

  private static Plan onNodes(Routes groups, Problem problem, Plan current) {
    Routes routes = Assignment.toNodes(groups, problem, current.placement());
    return new Plan(routes, Placer.place(problem, routes, current.placement(), 1));
  }
}
