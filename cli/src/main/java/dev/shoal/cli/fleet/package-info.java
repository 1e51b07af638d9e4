/** A fleet of local processes, run by the same fleet control code as a fleet of pods. */
@NullMarked
package dev.shoal.cli.fleet;

import org.jspecify.annotations.NullMarked;
