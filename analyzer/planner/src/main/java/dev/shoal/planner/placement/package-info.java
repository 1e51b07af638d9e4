/** Decides which nodes hold which objects, once it is known where they are read. */
@NullMarked
package dev.shoal.planner.placement;

import org.jspecify.annotations.NullMarked;
