/** Finds a running fleet, in Kubernetes or on this machine, and makes its ports reachable. */
@NullMarked
package dev.shoal.cli.discovery;

import org.jspecify.annotations.NullMarked;
