/** Gives groups to nodes so that the fewest bytes move. */
@NullMarked
package dev.shoal.planner.matching;

import org.jspecify.annotations.NullMarked;
