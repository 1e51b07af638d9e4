package dev.shoal.analyzer.learning;

import dev.shoal.protocol.routing.PlanTable;

/**
 * What the learner is to learn for.
 *
 * @param byKey whether sidecars see the keys of a request. They then route by the groups of its
 *     keys, which works for a request type that was never seen before.
 * @param maxEntries the most entries that a plan's group table may have
 * @param planned the plan to beat. The learner starts from its group table, so that a group's
 *     number keeps its meaning when the analyzer is replaced.
 */
public record LearnerSettings(int nodes, boolean byKey, int maxEntries, PlanTable planned) {}
