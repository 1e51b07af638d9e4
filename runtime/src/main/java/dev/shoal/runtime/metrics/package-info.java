/** Exposes a program's metrics to Prometheus. */
@NullMarked
package dev.shoal.runtime.metrics;

import org.jspecify.annotations.NullMarked;
