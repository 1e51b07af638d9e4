package dev.shoal.cli.console;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.shoal.planner.model.PlanScore;

/**
 * How Shoal did on a trace.
 *
 * @param plans how many were applied
 * @param moved the copies that they set out to move
 */
public record RunFigures(@JsonUnwrapped PlanScore score, int plans, long moved) {
  /** The plans, in a sentence. */
  public String summary() {
    return "Plans applied: " + plans + ". Objects that they moved: " + moved + ".";
  }
}
