/** The site's data, and the SQL that reads and writes it. It knows nothing of the cache. */
@NullMarked
package dev.shoal.auction.catalog;

import org.jspecify.annotations.NullMarked;
