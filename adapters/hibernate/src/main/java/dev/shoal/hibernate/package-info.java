/** Hibernate's second-level cache on Shoal's leases. Start at {@link ShoalRegionFactory}. */
@NullMarked
package dev.shoal.hibernate;

import org.jspecify.annotations.NullMarked;
