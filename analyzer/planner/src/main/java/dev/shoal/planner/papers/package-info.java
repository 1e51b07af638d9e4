/** The groupings of Asad's and Maredia's theses, which {@code Auto} is measured against. */
@NullMarked
package dev.shoal.planner.papers;

import org.jspecify.annotations.NullMarked;
