package dev.shoal.cli.simulate;

import dev.shoal.planner.model.PlanScore;
import java.util.List;

/**
 * How one caching scheme did on a trace.
 *
 * @param counted the totals for everything after the warm-up
 * @param timeline the scores of equal segments of the whole trace, in order
 */
record SimulationResult(CostCounters counted, List<PlanScore> timeline) {}
