package dev.shoal.client;

import org.jspecify.annotations.Nullable;

/** Reads one object from its source, as that is now. */
@FunctionalInterface
public interface Loader<K, V, E extends Exception> {
  /** Returns null if there is no such object. That is not cached. */
  @Nullable V load(K key) throws E;
}
