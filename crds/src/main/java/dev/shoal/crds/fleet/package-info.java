/** Translates a CacheCluster's spec for control and for cache nodes. */
@NullMarked
package dev.shoal.crds.fleet;

import org.jspecify.annotations.NullMarked;
