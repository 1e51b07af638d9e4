/** The lb-sidecar program: its flags, and the wiring of its listeners. */
@NullMarked
package dev.shoal.sidecar;

import org.jspecify.annotations.NullMarked;
