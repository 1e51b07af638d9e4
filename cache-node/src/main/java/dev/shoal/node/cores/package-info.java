/** A node's event loops, and the CPUs that they are pinned to. */
@NullMarked
package dev.shoal.node.cores;

import org.jspecify.annotations.NullMarked;
