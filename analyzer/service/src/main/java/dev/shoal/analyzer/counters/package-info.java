/** The coarse phase: what the nodes' counters say, and whether that has drifted. */
@NullMarked
package dev.shoal.analyzer.counters;

import org.jspecify.annotations.NullMarked;
