package dev.shoal.analyzer.review;

import dev.shoal.planner.model.FleetCapacity;
import dev.shoal.planner.model.PlanScore;
import dev.shoal.protocol.hashing.KeyBloomFilter;
import dev.shoal.protocol.routing.PlanTable;
import java.util.List;
import java.util.Map;

/**
 * The fleet as it stands when a review begins.
 *
 * @param members the names of the active members
 * @param keysSeen true if requests reach the sidecars as cache calls and not over HTTP. A sidecar
 *     can then send a request that has no route to the node where most of its keys are placed.
 * @param baseline the plan that a new one must beat
 * @param baselineOutdated whether the baseline was made for other members or settings, and must be
 *     replaced even if nothing is gained
 * @param measured the figures of the last few seconds, at the default prices
 * @param constraints the prices and limits that a plan is made under
 */
public record FleetAtReview(
    List<String> members,
    FleetCapacity fleet,
    Map<String, KeyBloomFilter> digests,
    PlannerSettings choices,
    boolean keysSeen,
    PlanTable baseline,
    boolean baselineOutdated,
    PlanScore measured,
    PlanConstraints constraints) {}
