/**
 * What one Hibernate session has read and changed, and when that reaches the cache. Start at {@link
 * SessionCacheState}.
 */
@NullMarked
package dev.shoal.hibernate.session;

import org.jspecify.annotations.NullMarked;
