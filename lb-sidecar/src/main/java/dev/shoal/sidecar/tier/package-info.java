/** Serves the cache API by passing each batch, whole, to the best node. */
@NullMarked
package dev.shoal.sidecar.tier;

import org.jspecify.annotations.NullMarked;
