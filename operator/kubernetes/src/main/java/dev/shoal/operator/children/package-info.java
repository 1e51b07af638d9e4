/** Builds the objects that a CacheCluster owns. Pure functions of the resource. */
@NullMarked
package dev.shoal.operator.children;

import org.jspecify.annotations.NullMarked;
