/** Decides which pods are drained, removed and restarted. Pure functions of what was observed. */
@NullMarked
package dev.shoal.operator.rollout;

import org.jspecify.annotations.NullMarked;
