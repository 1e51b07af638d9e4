/** The input and output that commands share: options, failures, progress, JSON and files. */
@NullMarked
package dev.shoal.cli.console;

import org.jspecify.annotations.NullMarked;
