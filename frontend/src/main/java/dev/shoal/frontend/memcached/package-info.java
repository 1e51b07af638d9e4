/** The memcached text, meta and binary protocols, served on top of the cache API. */
@NullMarked
package dev.shoal.frontend.memcached;

import org.jspecify.annotations.NullMarked;
