/** An order-entry workload after TPC-C, on a fleet in Snapshot mode. */
@NullMarked
package dev.shoal.bench.orders;

import org.jspecify.annotations.NullMarked;
