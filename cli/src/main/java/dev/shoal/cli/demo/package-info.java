/** The demo: a local fleet, the auction site, and traffic that drifts. */
@NullMarked
package dev.shoal.cli.demo;

import org.jspecify.annotations.NullMarked;
