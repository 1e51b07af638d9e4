package dev.shoal.control.scaling;

import java.time.Duration;
import java.util.OptionalDouble;

/**
 * The bounds and targets of autoscaling. The targets are ratios from 0 to 1.
 *
 * @param upAfter how long more pods must be called for before the fleet grows
 * @param downAfter how long fewer must suffice before it shrinks
 */
public record ScalingPolicy(
    int minReplicas,
    int maxReplicas,
    double targetCpu,
    OptionalDouble targetHits,
    Duration upAfter,
    Duration downAfter) {}
