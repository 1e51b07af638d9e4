/** A fleet of real processes, each node in a network namespace of its own, and ways to harm it. */
@NullMarked
package dev.shoal.bench.testbed;

import org.jspecify.annotations.NullMarked;
