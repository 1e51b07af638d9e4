/** A fleet of local processes, run by the same control as a fleet of pods. */
@NullMarked
package dev.shoal.cli.fleet;

import org.jspecify.annotations.NullMarked;
