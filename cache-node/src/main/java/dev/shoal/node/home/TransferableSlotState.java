package dev.shoal.node.home;

import dev.shoal.fleet.v1.SlotContents;

/**
 * The state that a home keeps for each slot, as {@link SlotOwnership} needs to see it in order to
 * hand slots over.
 */
public interface TransferableSlotState {
  SlotContents.Builder pack(int slot);

  /**
   * Takes over a slot's state. Returns a mark for {@link #isOwedIn} that covers the pending
   * invalidations which came with the slot.
   */
  long unpack(int slot, SlotContents contents);

  void forget(int slot);

  int invalidationsOwed();

  boolean isOwedIn(int slot, long mark);
}
