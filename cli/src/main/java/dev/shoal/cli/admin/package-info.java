/** The commands that show a running fleet and approve its plans. */
@NullMarked
package dev.shoal.cli.admin;

import org.jspecify.annotations.NullMarked;
