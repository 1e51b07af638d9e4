/** Gives the pods that ask for it a sidecar. */
@NullMarked
package dev.shoal.operator.injection;

import org.jspecify.annotations.NullMarked;
