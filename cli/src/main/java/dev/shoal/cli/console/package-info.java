/** What commands hand their user: failures, progress, JSON and files. */
@NullMarked
package dev.shoal.cli.console;

import org.jspecify.annotations.NullMarked;
