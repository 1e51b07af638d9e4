package dev.shoal.control;

import java.util.Optional;

/**
 * Keeps one fleet's state as text, with compare-and-set. Shoal has no other consensus mechanism:
 * operators agree on each view because it reaches the nodes only after it has been stored here.
 * Methods may block, and throw when the store cannot be reached.
 */
public interface FleetStore {
  /** The text, and a revision that changes with every write. */
  record Stored(String text, String revision) {}

  Optional<Stored> load();

  /**
   * Stores the text if the store still holds {@code expected}. An empty {@code expected} means that
   * the store must hold nothing yet.
   *
   * @return what is now stored, or empty if another writer came first
   */
  Optional<Stored> replace(Optional<Stored> expected, String text);
}
