/** Health probes, and pages that say where a URL goes and why. */
@NullMarked
package dev.shoal.sidecar.admin;

import org.jspecify.annotations.NullMarked;
