/** {@code shoal replay}: drives a running fleet with a trace, and measures it. */
@NullMarked
package dev.shoal.cli.replay;

import org.jspecify.annotations.NullMarked;
