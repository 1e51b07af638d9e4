/** Sets up logging, as text or as JSON lines. */
@NullMarked
package dev.shoal.runtime.logging;

import org.jspecify.annotations.NullMarked;
