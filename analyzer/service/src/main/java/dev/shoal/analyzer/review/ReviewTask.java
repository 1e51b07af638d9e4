package dev.shoal.analyzer.review;

import dev.shoal.analyzer.sampling.IntervalSamples;

/**
 * A review that the loop hands out to be run on another thread. Running it may take seconds, and
 * changes no state.
 */
public sealed interface ReviewTask permits PlanSearchTask, RollbackTask {
  ReviewResult run(IntervalSamples window);
}
