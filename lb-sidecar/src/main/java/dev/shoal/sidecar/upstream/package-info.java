/** Chooses the HTTP upstream for each attempt, and learns from how attempts end. No I/O. */
@NullMarked
package dev.shoal.sidecar.upstream;

import org.jspecify.annotations.NullMarked;
