package dev.shoal.cli.simulate;

import dev.shoal.planner.model.PlanScore;
import java.util.List;

/**
 * How one set-up did on a trace.
 *
 * @param counted all but the warm-up
 * @param timeline equal stretches of the whole trace, in order
 */
record SimulationResult(CostCounters counted, List<PlanScore> timeline) {}
