/** The cache API on a node. It splits each batch over the partitions and gathers the results. */
@NullMarked
package dev.shoal.node.api;

import org.jspecify.annotations.NullMarked;
