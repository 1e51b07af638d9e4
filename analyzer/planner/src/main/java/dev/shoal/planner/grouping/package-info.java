/** Divides request types into one group for each node, by multilevel partitioning. */
@NullMarked
package dev.shoal.planner.grouping;

import org.jspecify.annotations.NullMarked;
