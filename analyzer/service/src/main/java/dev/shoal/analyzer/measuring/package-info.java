/** The coarse phase: what the nodes' counters say, and whether that has drifted. */
@NullMarked
package dev.shoal.analyzer.measuring;

import org.jspecify.annotations.NullMarked;
