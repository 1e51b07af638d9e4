/** Serves calls on links, which {@link dev.shoal.link.Frames} describes. */
@NullMarked
package dev.shoal.frontend.link;

import org.jspecify.annotations.NullMarked;
