/** Simulated visitors. */
@NullMarked
package dev.shoal.auction.traffic;

import org.jspecify.annotations.NullMarked;
