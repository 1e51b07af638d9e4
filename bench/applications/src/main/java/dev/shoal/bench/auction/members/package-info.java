/** The site's four members in one process, on Shoal or on a rival's cache. */
@NullMarked
package dev.shoal.bench.auction.members;

import org.jspecify.annotations.NullMarked;
