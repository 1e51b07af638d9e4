/** Lists the keys of the whole fleet. Start at {@link dev.shoal.node.scan.FleetScanner}. */
@NullMarked
package dev.shoal.node.scan;

import org.jspecify.annotations.NullMarked;
