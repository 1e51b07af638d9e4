package dev.shoal.memory;

import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;

/**
 * For each slot, until when its copies may be served, and the epoch that they must have been
 * installed in. A lease that lapses starts a new epoch before it is extended, so the copies from
 * before the lapse are gone for good. One thread writes, and any may read.
 */
public final class SlotLeases {
  private static final int SLOT_BYTES = 16;
  private static final int EPOCH = 8;
  static final int BYTES = KeyHash.SLOTS * SLOT_BYTES;

  private final ByteBuffer bytes;
  private volatile long epochsStarted;

  SlotLeases(ByteBuffer bytes) {
    this.bytes = bytes;
  }

  public int epoch(int slot) {
    int epoch = bytes.getInt(slot * SLOT_BYTES + EPOCH);
    VarHandle.acquireFence();
    return epoch;
  }

  public boolean isLive(int slot, long now) {
    return now < deadline(slot);
  }

  /** The deadline is read first: one from after a lapse then implies the epoch from after it. */
  public boolean covers(int slot, int epoch, long now) {
    return isLive(slot, now) && epoch(slot) == epoch;
  }

  /** Grows whenever copies may have ended with their epoch. Only in the process that writes. */
  public long epochsStarted() {
    return epochsStarted;
  }

  public void extend(int slot, long until, long now) {
    long deadline = deadline(slot);
    if (until > Math.max(now, deadline)) {
      if (now >= deadline) {
        startEpoch(slot);
      }
      setDeadline(slot, until);
    }
  }

  public void revokeAll() {
    for (int slot = 0; slot < KeyHash.SLOTS; slot++) {
      setDeadline(slot, Long.MIN_VALUE);
      startEpoch(slot);
    }
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // There is one writer.
  private void startEpoch(int slot) {
    bytes.putInt(slot * SLOT_BYTES + EPOCH, (epoch(slot) + 1) & ItemFormat.EPOCH_MASK);
    VarHandle.fullFence();
    epochsStarted++;
  }

  private long deadline(int slot) {
    long deadline = bytes.getLong(slot * SLOT_BYTES);
    VarHandle.acquireFence();
    return deadline;
  }

  private void setDeadline(int slot, long until) {
    bytes.putLong(slot * SLOT_BYTES, until);
    VarHandle.fullFence();
  }
}
