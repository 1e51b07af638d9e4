/** Finds a running fleet, in Kubernetes or on this machine, and opens a way to its ports. */
@NullMarked
package dev.shoal.cli.reaching;

import org.jspecify.annotations.NullMarked;
