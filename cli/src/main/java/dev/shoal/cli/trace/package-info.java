/** Reads traces, as JSON Lines or CSV, in the forms that people save them in. */
@NullMarked
package dev.shoal.cli.trace;

import org.jspecify.annotations.NullMarked;
