/** Counts and samples a node's reads and writes, and reports them to the analyzer. */
@NullMarked
package dev.shoal.node.tracking;

import org.jspecify.annotations.NullMarked;
