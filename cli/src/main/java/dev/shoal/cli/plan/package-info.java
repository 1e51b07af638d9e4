/** {@code shoal plan}: plans one window offline. */
@NullMarked
package dev.shoal.cli.plan;

import org.jspecify.annotations.NullMarked;
