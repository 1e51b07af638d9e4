/**
 * Caches that can be emptied with one call, which the adapters are built on. This is not part of
 * the client's public API. Start at {@link Guard}.
 */
@NullMarked
package dev.shoal.client.guard;

import org.jspecify.annotations.NullMarked;
