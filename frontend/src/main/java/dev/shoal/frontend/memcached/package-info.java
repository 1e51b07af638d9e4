/** The memcached text and meta protocols, served on top of the cache API. */
@NullMarked
package dev.shoal.frontend.memcached;

import org.jspecify.annotations.NullMarked;
