package dev.shoal.analyzer.review;

/**
 * A review that the loop hands out to be run on another thread. Running it may take seconds, and
 * changes nothing in the loop.
 */
public sealed interface ReviewTask permits PlanSearchTask, GroupPlanSearchTask, RollbackTask {
  ReviewResult run(ReviewSources sources);
}
