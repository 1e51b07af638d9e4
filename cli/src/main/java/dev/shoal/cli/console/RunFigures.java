package dev.shoal.cli.console;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.shoal.planner.model.PlanScore;

/**
 * The result of running Shoal on a trace.
 *
 * @param plans the number of plans that were applied
 * @param moved the number of copies that those plans set out to move
 */
public record RunFigures(@JsonUnwrapped PlanScore score, int plans, long moved) {
  /** A sentence that gives the number of plans and of objects moved. */
  public String summary() {
    return "Plans applied: " + plans + ". Objects that they moved: " + moved + ".";
  }
}
