/**
 * Divides request types into one group for each node, by multilevel hypergraph partitioning. Start
 * at {@link dev.shoal.planner.grouping.RequestTypeGrouper}.
 */
@NullMarked
package dev.shoal.planner.grouping;

import org.jspecify.annotations.NullMarked;
