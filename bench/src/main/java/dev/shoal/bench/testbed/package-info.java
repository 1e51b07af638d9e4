/**
 * What the benchmarks share to start processes, and a fleet whose nodes are each in a network
 * namespace, so that faults can be injected.
 */
@NullMarked
package dev.shoal.bench.testbed;

import org.jspecify.annotations.NullMarked;
