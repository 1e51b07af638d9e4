package dev.shoal.analyzer.review;

import dev.shoal.planner.model.CostWeights;

/**
 * What a new plan is held to.
 *
 * @param replicasOnly whether the routes are to stay, as when only the write mix has moved
 * @param leastGain in cost per read, beyond the usual, after a plan has had to be rolled back
 */
public record PlanConstraints(
    CostWeights prices, long mostBytesMoved, boolean replicasOnly, double leastGain) {}
