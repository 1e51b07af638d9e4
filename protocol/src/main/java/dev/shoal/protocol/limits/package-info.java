/** The size limits of the cache API, which every program enforces in the same way. */
@NullMarked
package dev.shoal.protocol.limits;

import org.jspecify.annotations.NullMarked;
