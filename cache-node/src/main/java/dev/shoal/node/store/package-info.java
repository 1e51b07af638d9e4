/**
 * The copies that a node holds, off the heap: one writer for each partition, and readers on any
 * core.
 */
@NullMarked
package dev.shoal.node.store;

import org.jspecify.annotations.NullMarked;
