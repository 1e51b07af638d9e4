package dev.shoal.client;

import org.jspecify.annotations.Nullable;

/** Reads the current state of one object from its source, such as a database. */
@FunctionalInterface
public interface Loader<K, V, E extends Exception> {
  /** Returns null if there is no such object. An object's absence is not cached. */
  @Nullable V load(K key) throws E;
}
