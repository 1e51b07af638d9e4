/** Looks at fleets and approves their plans, in Kubernetes or on this machine. */
@NullMarked
package dev.shoal.cli.admin;

import org.jspecify.annotations.NullMarked;
