/** Follows the fleet's views and plans. */
@NullMarked
package dev.shoal.sidecar.fleet;

import org.jspecify.annotations.NullMarked;
