/** What programs tell Prometheus. */
@NullMarked
package dev.shoal.runtime.metrics;

import org.jspecify.annotations.NullMarked;
