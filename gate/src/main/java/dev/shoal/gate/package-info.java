/**
 * The two rules by which the application's database has the last word over the cache. The gate lets
 * a writer commit while the cache is away, and the commit fence keeps a commit that outlives its
 * leases from leaving an old row cached. Both are passive state machines with no clock or
 * connection, so the Java client and the seeded simulation run the same code.
 */
@NullMarked
package dev.shoal.gate;

import org.jspecify.annotations.NullMarked;
