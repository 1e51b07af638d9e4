/** Tests of a fleet of real processes under faults. */
@NullMarked
package dev.shoal.bench.faults;

import org.jspecify.annotations.NullMarked;
