/** {@code shoal record}: turns a running fleet's samples into a trace. */
@NullMarked
package dev.shoal.cli.recording;

import org.jspecify.annotations.NullMarked;
