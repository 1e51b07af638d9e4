/** The commands that read and write single keys of a running fleet. */
@NullMarked
package dev.shoal.cli.keys;

import org.jspecify.annotations.NullMarked;
