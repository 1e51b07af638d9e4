package dev.shoal.control.scaling;

import java.util.List;
import java.util.OptionalDouble;

/**
 * What has lately been asked of a fleet.
 *
 * @param busyNodes how many nodes the work would keep fully busy
 * @param misses the share of reads that missed, or empty while there are next to no reads
 * @param avoidableMisses by the number of nodes, from 0: the share of reads that would miss for
 *     want of memory. Empty until enough reads have been sampled
 */
public record FleetDemand(double busyNodes, OptionalDouble misses, List<Double> avoidableMisses) {}
