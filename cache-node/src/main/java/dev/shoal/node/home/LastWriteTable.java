package dev.shoal.node.home;

import dev.shoal.node.store.ClockReading;
import dev.shoal.protocol.hashing.WireHashes;
import java.util.Arrays;

/**
 * Remembers, in fixed memory, when each of a home's keys was last written. Keys share buckets, so
 * the time that it gives for a key may be later than the key's own last write, but never earlier.
 */
final class LastWriteTable {
  /** With 5,000 writes a second, 1.5% of keys seem to have been written in any 50 ms. */
  private static final int BUCKETS = 1 << 14;

  private final long[] byBucket = new long[BUCKETS];
  private final long[] bySlot = new long[WireHashes.SLOTS];

  private final long[] expiriesBySlot = new long[WireHashes.SLOTS];

  LastWriteTable() {
    Arrays.fill(expiriesBySlot, ClockReading.NEVER);
    Arrays.fill(byBucket, ClockReading.NEVER);
    Arrays.fill(bySlot, ClockReading.NEVER);
  }

  void recordKey(long hash, long nanos) {
    int bucket = bucketOf(hash);
    byBucket[bucket] = Math.max(byBucket[bucket], nanos);
  }

  /** Records a write of any number of the slot's keys. */
  void recordSlot(int slot, long nanos) {
    bySlot[slot] = Math.max(bySlot[slot], nanos);
  }

  /** Records that a write lease ran out, so that its commit may still be under way. */
  void recordExpiry(long hash, long nanos) {
    recordKey(hash, nanos);
    int slot = WireHashes.slotOf(hash);
    expiriesBySlot[slot] = Math.max(expiriesBySlot[slot], nanos);
  }

  long lastExpiryNanos(long hash) {
    return expiriesBySlot[WireHashes.slotOf(hash)];
  }

  long lastWriteNanos(long hash) {
    return Math.max(byBucket[bucketOf(hash)], bySlot[WireHashes.slotOf(hash)]);
  }

  private static int bucketOf(long hash) {
    return (int) hash & (BUCKETS - 1);
  }
}
