/**
 * Links, which carry the calls of gRPC methods between Shoal's programs at a fraction of gRPC's
 * cost. {@link dev.shoal.link.Frames} gives their format. The Java client uses this package, so it
 * runs on Java 17. Internal to Shoal.
 */
@NullMarked
package dev.shoal.link;

import org.jspecify.annotations.NullMarked;
