/** What programs tell Prometheus. */
@NullMarked
package dev.shoal.protocol.metrics;

import org.jspecify.annotations.NullMarked;
