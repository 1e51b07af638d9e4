/** Benchmarks of the planner and of the eviction policy. */
@NullMarked
package dev.shoal.bench.planning;

import org.jspecify.annotations.NullMarked;
