package dev.shoal.analyzer.review;

import dev.shoal.analyzer.sampling.IntervalSamples;

/** Work that the loop hands out. Running it changes nothing, and may take seconds. */
public sealed interface ReviewTask permits PlanSearchTask, RollbackTask {
  ReviewResult run(IntervalSamples window);
}
