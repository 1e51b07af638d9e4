package dev.shoal.analyzer.review;

import dev.shoal.planner.model.CostWeights;

/**
 * The prices and limits that a new plan is made under.
 *
 * @param replicasOnly whether the routes are to stay, as when only the write mix has moved
 * @param minGain the gain in cost per read that is required after a roll-back, if that is above the
 *     usual minimum
 */
public record PlanConstraints(
    CostWeights prices, long maxBytesMoved, boolean replicasOnly, double minGain) {}
