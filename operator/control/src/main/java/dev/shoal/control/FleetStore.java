package dev.shoal.control;

import java.util.Optional;

/**
 * Keeps one fleet's state as text, with compare-and-set. This is all the agreement there is: a view
 * reaches nodes only after it is stored. Methods may block, and throw when the store is away.
 */
public interface FleetStore {
  /** The text, and a revision that changes with every write. */
  record Stored(String text, String revision) {}

  Optional<Stored> load();

  /**
   * Stores the text if the store still holds {@code expected}, or nothing where that is empty.
   *
   * @return what is now stored, or empty if another writer came first
   */
  Optional<Stored> replace(Optional<Stored> expected, String text);
}
