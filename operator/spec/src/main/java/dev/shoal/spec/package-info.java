/** Translates a CacheCluster's spec for fleet control and for cache nodes. */
@NullMarked
package dev.shoal.spec;

import org.jspecify.annotations.NullMarked;
