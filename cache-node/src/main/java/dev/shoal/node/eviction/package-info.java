/**
 * Which copies a node keeps, and where it looks for the others. Nothing here bears on correctness.
 */
@NullMarked
package dev.shoal.node.eviction;

import org.jspecify.annotations.NullMarked;
