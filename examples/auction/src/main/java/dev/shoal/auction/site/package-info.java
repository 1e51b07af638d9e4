/** The web site. {@code CachedCatalog} is where it uses Shoal. */
@NullMarked
package dev.shoal.auction.site;

import org.jspecify.annotations.NullMarked;
