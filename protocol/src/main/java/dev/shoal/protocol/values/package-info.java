/** What the flags of a stored value mean, on which front ends, holders and scans must agree. */
@NullMarked
package dev.shoal.protocol.values;

import org.jspecify.annotations.NullMarked;
