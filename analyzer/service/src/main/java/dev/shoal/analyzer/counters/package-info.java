/** What the counters that nodes always report say of the fleet, and whether that has drifted. */
@NullMarked
package dev.shoal.analyzer.counters;

import org.jspecify.annotations.NullMarked;
