package dev.shoal.node.store;

/**
 * Says which copies are worth keeping. The store keeps one {@code int} for it with each copy, the
 * copy's heat. Every method may be called from any thread.
 */
public interface EvictionPolicy {
  /** The heat of a copy that has just arrived. */
  int initialHeat();

  int heatAfterRead(int heat);

  /**
   * What it would cost to lose the copy, on any scale. The store evicts the least of a sample.
   *
   * @param primary whether this is the copy that other nodes' reads are sent to
   */
  int penalty(long keyHash, int heat, boolean primary);
}
