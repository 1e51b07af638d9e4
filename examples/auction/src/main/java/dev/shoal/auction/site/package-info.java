/** The web site: its URLs, forms and pages. */
@NullMarked
package dev.shoal.auction.site;

import org.jspecify.annotations.NullMarked;
