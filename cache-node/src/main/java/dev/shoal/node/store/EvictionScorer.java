package dev.shoal.node.store;

import dev.shoal.memory.CuckooIndex;

/**
 * Decides which copies are worth keeping. With each copy the store keeps {@link #HEAT_BITS} bits of
 * state for the policy, called the copy's heat. Every method may be called from any thread.
 */
public interface EvictionScorer {
  /** The store keeps this many low bits of a heat, and returns the higher bits as zeroes. */
  int HEAT_BITS = CuckooIndex.HEAT_BITS;

  int heatOnArrival(long keyHash);

  int heatAfterRead(long keyHash, int heat);

  /**
   * Returns what it would cost to lose the copy, on any scale. The store evicts the copy with the
   * lowest penalty in a random sample.
   *
   * @param primary whether this is the key's first copy in the directory, to which the home
   *     forwards other nodes' reads
   */
  int penalty(long keyHash, int heat, boolean primary);

  /**
   * Reports that a copy has been removed and not replaced.
   *
   * @param evicted true if it was removed to make room, and false if it was invalidated or expired
   */
  default void departed(long keyHash, int heat, boolean evicted) {}
}
