package dev.shoal.client;

import java.util.List;
import java.util.Map;

/** Reads the current state of several objects from their source, such as a database. */
@FunctionalInterface
public interface BatchLoader<K, V, E extends Exception> {
  /** Leaves out the keys that have no object. The keys are distinct, and there is at least one. */
  Map<K, V> load(List<K> keys) throws E;
}
