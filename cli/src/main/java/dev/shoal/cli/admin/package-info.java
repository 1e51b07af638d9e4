/** The commands for a fleet that is running, in Kubernetes or on this machine. */
@NullMarked
package dev.shoal.cli.admin;

import org.jspecify.annotations.NullMarked;
