/**
 * The upgrade test, which replaces a released fleet's nodes with this build's under checked
 * traffic. Start at {@link dev.shoal.bench.upgrade.RollingUpgrade}.
 */
@NullMarked
package dev.shoal.bench.upgrade;

import org.jspecify.annotations.NullMarked;
