/** Measures the auction site on Shoal and on its rivals. Start at {@link AuctionBenchmark}. */
@NullMarked
package dev.shoal.bench.auction;

import org.jspecify.annotations.NullMarked;
