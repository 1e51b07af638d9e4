/** Command-line flags that several programs share. */
@NullMarked
package dev.shoal.runtime.flags;

import org.jspecify.annotations.NullMarked;
