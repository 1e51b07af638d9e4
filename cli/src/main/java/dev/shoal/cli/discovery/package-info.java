/** Finds a running fleet, in Kubernetes or on this machine, and opens a way to its ports. */
@NullMarked
package dev.shoal.cli.discovery;

import org.jspecify.annotations.NullMarked;
