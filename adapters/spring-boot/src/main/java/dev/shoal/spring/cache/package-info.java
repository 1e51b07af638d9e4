/**
 * Spring's cache abstraction on Shoal's leases. Start at {@link LeasedCacheManager}, and at {@link
 * LeasingCacheInterceptor} for the annotations.
 */
@NullMarked
package dev.shoal.spring.cache;

import org.jspecify.annotations.NullMarked;
