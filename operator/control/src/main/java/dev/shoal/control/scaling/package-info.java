/** Chooses a fleet's size from its nodes' own counters. */
@NullMarked
package dev.shoal.control.scaling;

import org.jspecify.annotations.NullMarked;
