package dev.shoal.planner;

import dev.shoal.planner.model.Plan;
import dev.shoal.planner.model.Problem;
import java.util.Arrays;
import java.util.Optional;

/** The ways to make a plan. */
public enum Strategy {
  AUTO("Auto");

  private final String label;

  Strategy(String label) {
    this.label = label;
  }

  public static Optional<Strategy> named(String name) {
    return Arrays.stream(values()).filter(each -> each.label.equals(name)).findAny();
  }

  /**
   * @param current the routes in force and what the nodes hold, either of which may be empty
   */
  public Plan plan(Problem problem, Plan current) {
    return AutoPlanner.plan(problem, current);
  }

  /** Fits a plan of this strategy to a little more evidence than it was made from. */
  public Plan refit(Problem problem, Plan current) {
    return AutoPlanner.refit(problem, current);
  }

  /** The name in a CacheCluster. */
  @Override
  public String toString() {
    return label;
  }
}
