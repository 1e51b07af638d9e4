/** The figures that both the memcached and the Redis front end report to monitors. */
@NullMarked
package dev.shoal.frontend.stats;

import org.jspecify.annotations.NullMarked;
