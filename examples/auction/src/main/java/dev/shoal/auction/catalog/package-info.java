/** The site's data. {@link Catalog} reads and writes it through Hibernate and its cache. */
@NullMarked
package dev.shoal.auction.catalog;

import org.jspecify.annotations.NullMarked;
