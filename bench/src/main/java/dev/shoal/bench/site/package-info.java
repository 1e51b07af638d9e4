/**
 * A synthetic social site of a real site's size: its model, its traffic as a trace, and a benchmark
 * that serves that traffic from real processes.
 */
@NullMarked
package dev.shoal.bench.site;

import org.jspecify.annotations.NullMarked;
