/** The auction program's commands. */
@NullMarked
package dev.shoal.auction;

import org.jspecify.annotations.NullMarked;
