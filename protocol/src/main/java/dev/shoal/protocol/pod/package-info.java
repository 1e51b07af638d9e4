/** What a program and whoever starts it must agree on: its ports and its memory budget. */
@NullMarked
package dev.shoal.protocol.pod;

import org.jspecify.annotations.NullMarked;
