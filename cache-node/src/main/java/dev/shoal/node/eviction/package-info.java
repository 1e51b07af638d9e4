/**
 * The eviction policy, which decides which copies a node keeps. It affects only the hit ratio,
 * never correctness. Start at {@link dev.shoal.node.eviction.HitDensityPolicy}.
 */
@NullMarked
package dev.shoal.node.eviction;

import org.jspecify.annotations.NullMarked;
