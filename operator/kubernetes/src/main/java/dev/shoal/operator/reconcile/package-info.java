/**
 * The reconciler, which orders the work: observe a CacheCluster, apply its children, update fleet
 * control, and write the status.
 */
@NullMarked
package dev.shoal.operator.reconcile;

import org.jspecify.annotations.NullMarked;
