/**
 * Where the application's mapping is kept in the fleet: a namespace for each kind of entity,
 * collection and natural id, and a guard for each table. Start at {@link CacheLayout}.
 */
@NullMarked
package dev.shoal.hibernate.layout;

import org.jspecify.annotations.NullMarked;
