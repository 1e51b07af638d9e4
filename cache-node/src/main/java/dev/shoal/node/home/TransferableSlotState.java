package dev.shoal.node.home;

import dev.shoal.fleet.v1.SlotContents;

/** What a home knows of its slots, as {@link SlotOwnership} moves it. */
public interface TransferableSlotState {
  SlotContents.Builder pack(int slot);

  /** Returns a mark that stands for the invalidations that came with the slot. */
  long unpack(int slot, SlotContents contents);

  void forget(int slot);

  int invalidationsOwed();

  boolean isOwedIn(int slot, long mark);
}
