/** Decides which member gets a request. No I/O and no clock, so a simulation can run it too. */
@NullMarked
package dev.shoal.sidecar.routing;

import org.jspecify.annotations.NullMarked;
