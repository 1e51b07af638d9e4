package dev.shoal.control.scaling;

import java.util.List;
import java.util.OptionalDouble;

/**
 * The recent load on a fleet, which the autoscaler sizes it by.
 *
 * @param busyNodes how many nodes the work would keep fully busy
 * @param misses the share of reads that missed, or empty while there are almost no reads
 * @param avoidableMisses indexed by a number of nodes, from 0: the share of reads that would miss
 *     for lack of memory in a fleet of that size. Empty until enough reads have been sampled
 */
public record FleetDemand(double busyNodes, OptionalDouble misses, List<Double> avoidableMisses) {}
