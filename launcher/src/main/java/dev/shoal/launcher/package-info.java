/**
 * Runs a fleet as processes on this machine, none of which outlives the process that started it.
 * Start at {@link dev.shoal.launcher.FleetLauncher}.
 */
@NullMarked
package dev.shoal.launcher;

import org.jspecify.annotations.NullMarked;
