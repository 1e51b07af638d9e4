/**
 * Serves the cache API by passing each call to the best node, or a batch of reads to its keys'
 * homes.
 */
@NullMarked
package dev.shoal.sidecar.tier;

import org.jspecify.annotations.NullMarked;
