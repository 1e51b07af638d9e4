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
 * @param members the active ones
 * @param keysSeen whether requests reach the sidecars as batches of keys, rather than over HTTP
 * @param baseline the plan that a new one must beat
 * @param baselineVoid whether it was made for other members or settings, and must be replaced
 *     anyhow
 * @param measured the figures of late, at the default prices
 * @param terms what a plan must achieve, and with what
 */
public record ReviewContext(
    List<String> members,
    FleetCapacity fleet,
    Map<String, KeyBloomFilter> digests,
    PlannerSettings choices,
    boolean keysSeen,
    PlanTable baseline,
    boolean baselineVoid,
    PlanScore measured,
    PlanConstraints terms) {}
