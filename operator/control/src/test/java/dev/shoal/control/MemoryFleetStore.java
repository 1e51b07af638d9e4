package dev.shoal.control;

import java.util.Optional;

/** A store for tests, here and in the cache node's simulation. */
public final class MemoryFleetStore implements FleetStore {
  private Optional<Stored> stored = Optional.empty();
  private int writes;
  private boolean away;

  public synchronized int writes() {
    return writes;
  }

  public synchronized void setAway(boolean away) {
    this.away = away;
  }

  public synchronized void erase() {
    stored = Optional.empty();
  }

  @Override
  public synchronized Optional<Stored> load() {
    if (away) {
      throw new IllegalStateException("the store is away");
    }
    return stored;
  }

  @Override
  public synchronized Optional<Stored> replace(Optional<Stored> expected, String text) {
    if (!load().equals(expected)) {
      return Optional.empty();
    }
    stored = Optional.of(new Stored(text, "r" + ++writes));
    return stored;
  }
}
