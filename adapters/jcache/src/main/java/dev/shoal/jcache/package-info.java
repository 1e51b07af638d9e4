/** A JCache provider whose entries live in a Shoal fleet. Start at {@link ShoalCachingProvider}. */
@NullMarked
package dev.shoal.jcache;

import org.jspecify.annotations.NullMarked;
