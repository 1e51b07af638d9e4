package dev.shoal.planner;

import dev.shoal.planner.matching.Assignment;
import dev.shoal.planner.model.Lifetime;
import dev.shoal.planner.model.Placement;
import dev.shoal.planner.model.Plan;
import dev.shoal.planner.model.Problem;
import dev.shoal.planner.model.Routes;
import dev.shoal.planner.papers.ByPopularity;
import dev.shoal.planner.papers.ObjectsFirst;
import dev.shoal.planner.papers.RequestsFirst;
import dev.shoal.planner.placing.Placer;
import java.util.Arrays;
import java.util.Optional;

/** The ways to make a plan. They differ in how they group request types, and share the rest. */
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

  /** Keeps the routes in force, and chooses the copies anew. */
  public static Plan replicasOnly(Problem problem, Plan current) {
    Placement placement = Placer.place(problem, current.routes(), current.placement(), 1);
    return finished(problem, current, new Plan(current.routes(), placement));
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
          case DISTRIBUTION -> dealt(ByPopularity.distribution(problem), problem, current);
          case REPLICATED -> dealt(ByPopularity.replicated(problem), problem, current);
          case COMPACT -> dealt(ByPopularity.compact(problem), problem, current);
        };
    return finished(problem, current, plan);
  }

  private static Plan finished(Problem problem, Plan current, Plan plan) {
    return Spills.rank(problem.workload(), new MoveCap(problem, current).keptBy(plan));
  }

  /** What was not dealt takes the room that is left, with a short lifetime. */
  private static Plan dealt(Plan groups, Problem problem, Plan current) {
    Plan dealt = Assignment.toNodes(groups, problem.workload(), current.placement());
    Placement fixed = dealt.placement();
    Placement all = Placer.around(fixed, problem, dealt.routes(), current.placement(), 1);
    for (int object = 0; object < all.objects(); object++) {
      all.setLifetime(object, fixed.copies(object) > 0 ? fixed.lifetime(object) : Lifetime.SHORT);
    }
    return new Plan(dealt.routes(), all);
  }

  private static Plan onNodes(Routes groups, Problem problem, Plan current) {
    Routes routes = Assignment.toNodes(groups, problem, current.placement());
    return new Plan(routes, Placer.place(problem, routes, current.placement(), 1));
  }
}
