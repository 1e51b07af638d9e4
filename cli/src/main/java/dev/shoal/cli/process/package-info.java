/** Finds Shoal's programs, and runs them as processes that never outlive this one. */
@NullMarked
package dev.shoal.cli.process;

import org.jspecify.annotations.NullMarked;
