package dev.shoal.control;

import java.util.Optional;

/** A store for a fleet that does not outlive this process, as in a simulation or a benchmark. */
public final class MemoryFleetStore implements FleetStore {
  private Optional<Stored> stored = Optional.empty();
  private long revision;

  @Override
  public synchronized Optional<Stored> load() {
    return stored;
  }

  @Override
  public synchronized Optional<Stored> replace(Optional<Stored> expected, String text) {
    if (!stored.equals(expected)) {
      return Optional.empty();
    }
    stored = Optional.of(new Stored(text, Long.toString(++revision)));
    return stored;
  }
}
