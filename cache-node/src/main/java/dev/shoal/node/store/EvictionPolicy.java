package dev.shoal.node.store;

import dev.shoal.memory.CuckooIndex;

/**
 * Says which copies are worth keeping. The store keeps {@link #HEAT_BITS} bits for it with each
 * copy, the copy's heat. Every method may be called from any thread.
 */
public interface EvictionPolicy {
  /** The store keeps so many low bits of a heat, and gives them back with zeroes above. */
  int HEAT_BITS = CuckooIndex.HEAT_BITS;

  int heatOnArrival(long keyHash);

  int heatAfterRead(long keyHash, int heat);

  /**
   * What it would cost to lose the copy, on any scale. The store evicts the least of a sample.
   *
   * @param primary whether this is the copy that other nodes' reads are sent to
   */
  int penalty(long keyHash, int heat, boolean primary);

  /**
   * A copy is gone, and no other has taken its place.
   *
   * @param evicted whether it made way for others, rather than being invalidated or expiring
   */
  default void departed(long keyHash, int heat, boolean evicted) {}
}
