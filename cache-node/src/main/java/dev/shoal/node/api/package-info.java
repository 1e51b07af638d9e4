/** The cache API on a node: batches in, split over the partitions, results out. */
@NullMarked
package dev.shoal.node.api;

import org.jspecify.annotations.NullMarked;
