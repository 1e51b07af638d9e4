package dev.shoal.node.store;

import dev.shoal.protocol.hashing.Hashes;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.VarHandle;

/**
 * For each slot, until when its copies may be served, and the epoch that they must have been
 * installed in. A lease that lapses starts a new epoch before it is extended, so the copies from
 * before the lapse are gone for good. One thread writes, and any may read.
 */
public final class SlotLeases {
  private static final int SLOT_BYTES = 16;
  private static final int EPOCH = 8;
  static final long BYTES = (long) Hashes.SLOTS * SLOT_BYTES;

  private static final VarHandle LONG = ValueLayout.JAVA_LONG.varHandle();
  private static final VarHandle INT = ValueLayout.JAVA_INT.varHandle();

  private final MemorySegment memory;

  SlotLeases(MemorySegment memory) {
    this.memory = memory;
    revokeAll();
  }

  public int epoch(int slot) {
    return (int) INT.getVolatile(memory, offset(slot) + EPOCH);
  }

  public boolean isLive(int slot, long now) {
    return now < deadline(slot);
  }

  /** The deadline is read first: one from after a lapse then implies the epoch from after it. */
  public boolean covers(int slot, int epoch, long now) {
    return isLive(slot, now) && epoch(slot) == epoch;
  }

  public void extend(int slot, long until, long now) {
    long deadline = deadline(slot);
    if (until > Math.max(now, deadline)) {
      if (now >= deadline) {
        startEpoch(slot);
      }
      LONG.setVolatile(memory, offset(slot), until);
    }
  }

  public void revokeAll() {
    for (int slot = 0; slot < Hashes.SLOTS; slot++) {
      LONG.setVolatile(memory, offset(slot), Moment.NEVER);
      startEpoch(slot);
    }
  }

  private void startEpoch(int slot) {
    INT.setVolatile(memory, offset(slot) + EPOCH, epoch(slot) + 1);
  }

  private long deadline(int slot) {
    return (long) LONG.getVolatile(memory, offset(slot));
  }

  private static long offset(int slot) {
    return (long) slot * SLOT_BYTES;
  }
}
