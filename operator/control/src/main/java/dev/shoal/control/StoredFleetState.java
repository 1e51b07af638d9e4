package dev.shoal.control;

import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.util.JsonFormat;
import dev.shoal.fleet.v1.StoredFleet;
import java.util.Optional;

/** The fleet's state as last read from, or written to, its {@link FleetStore}. */
public final class StoredFleetState {
  private static final int FORMAT = 1;
  private static final StoredFleet EMPTY = StoredFleet.newBuilder().setFormat(FORMAT).build();

  private final FleetStore store;
  private Optional<FleetStore.Stored> seen = Optional.empty();
  private StoredFleet fleet = EMPTY;
  private boolean current;

  StoredFleetState(FleetStore store) {
    this.store = store;
  }

  StoredFleet fleet() {
    return fleet;
  }

  /**
   * Reads the store again if another writer may have changed it. Returns whether the state then
   * differs from the one that was known.
   */
  boolean refresh() {
    if (current) {
      return false;
    }
    seen = store.load();
    StoredFleet before = fleet;
    // If someone has deleted the stored state, the one in memory is still the latest. It is kept,
    // and the next write restores it.
    fleet = seen.map(stored -> parse(stored.text())).orElse(fleet);
    current = true;
    return !fleet.equals(before);
  }

  /** Makes {@link #refresh} read the store again. */
  void markStale() {
    current = false;
  }

  /** Stores the state, unless another writer came first. */
  void replace(StoredFleet next) {
    if (next.equals(fleet) && (seen.isPresent() || next.equals(EMPTY))) {
      return;
    }
    // A write that throws may still have happened, so the store must be read again unless this one
    // is seen to succeed.
    current = false;
    Optional<FleetStore.Stored> written = store.replace(seen, print(next));
    if (written.isPresent()) {
      seen = written;
      fleet = next;
      current = true;
    }
  }

  /** Throws {@link IllegalStateException}, with the way out, for text that it cannot read. */
  public static StoredFleet parse(String text) {
    StoredFleet.Builder fleet = StoredFleet.newBuilder();
    try {
      JsonFormat.parser().ignoringUnknownFields().merge(text, fleet);
    } catch (InvalidProtocolBufferException e) {
      throw new IllegalStateException(
          "the stored view cannot be read ("
              + e.getMessage()
              + "); delete it to have it rebuilt from the nodes",
          e);
    }
    if (fleet.getFormat() != FORMAT) {
      throw new IllegalStateException(
          "the stored view has format "
              + fleet.getFormat()
              + " and this release reads "
              + FORMAT
              + "; run the release that wrote it");
    }
    return fleet.build();
  }

  private static String print(StoredFleet fleet) {
    try {
      return JsonFormat.printer().omittingInsignificantWhitespace().print(fleet);
    } catch (InvalidProtocolBufferException e) {
      throw new IllegalStateException("the view cannot be written as JSON", e);
    }
  }
}
