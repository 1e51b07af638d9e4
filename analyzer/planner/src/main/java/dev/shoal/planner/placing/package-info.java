/** Decides which nodes hold which objects, once it is known where they are read. */
@NullMarked
package dev.shoal.planner.placing;

import org.jspecify.annotations.NullMarked;
