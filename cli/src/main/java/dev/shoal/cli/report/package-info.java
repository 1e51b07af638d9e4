/** The page that --report writes: one HTML file with its plots, and no scripts. */
@NullMarked
package dev.shoal.cli.report;

import org.jspecify.annotations.NullMarked;
