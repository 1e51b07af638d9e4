/** The {@code shoal} command. Each subcommand has a package of its own. */
@NullMarked
package dev.shoal.cli;

import org.jspecify.annotations.NullMarked;
