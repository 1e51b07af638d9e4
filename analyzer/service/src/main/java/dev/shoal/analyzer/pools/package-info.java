/**
 * What the analyzer makes of the pools of attached pods: how many seats a plan is for, which pool
 * stands for all of them, and which pods sample their traffic.
 */
@NullMarked
package dev.shoal.analyzer.pools;

import org.jspecify.annotations.NullMarked;
