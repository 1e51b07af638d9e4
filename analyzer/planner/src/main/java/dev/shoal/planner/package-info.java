/**
 * Workload in, plan out. Everything here is a pure function: the same input gives the same plan.
 */
@NullMarked
package dev.shoal.planner;

import org.jspecify.annotations.NullMarked;
