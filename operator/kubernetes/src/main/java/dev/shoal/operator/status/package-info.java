/** Works out a CacheCluster's status and Events. Pure functions of what was observed. */
@NullMarked
package dev.shoal.operator.status;

import org.jspecify.annotations.NullMarked;
