/**
 * {@code shoal simulate}: runs the analyzer's loop, the sidecar's router and the node's eviction
 * policy on a trace, in one process.
 */
@NullMarked
package dev.shoal.cli.simulate;

import org.jspecify.annotations.NullMarked;
