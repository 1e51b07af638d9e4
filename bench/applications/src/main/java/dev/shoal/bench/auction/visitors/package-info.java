/** Visitors whose interests drift, and who notice a stale price. */
@NullMarked
package dev.shoal.bench.auction.visitors;

import org.jspecify.annotations.NullMarked;
