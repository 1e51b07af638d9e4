/** Orders the work: observe, apply, direct control, report. */
@NullMarked
package dev.shoal.operator.reconcile;

import org.jspecify.annotations.NullMarked;
