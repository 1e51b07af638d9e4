package dev.shoal.node.eviction;

/**
 * What the current plan says about an object, from one node's point of view. It places the object
 * on other nodes, does not mention it, or places it here with one of three lifetimes.
 */
enum LocalPlacementStatus {
  ELSEWHERE(0, 0.5f),
  UNPLACED(1, 1),
  SHORT(1, 1),
  LONG(2, 2),
  STABLE(3, 2);

  /** Under a strict plan, copies with a lower rank are evicted first. */
  final int rank;

  /**
   * The prior for such a copy's read rate, as a multiple of the mean rate. It matters until real
   * reads have been observed.
   */
  final float priorReadRate;

  LocalPlacementStatus(int rank, float priorReadRate) {
    this.rank = rank;
    this.priorReadRate = priorReadRate;
  }

  boolean isPlacedHere() {
    return this != ELSEWHERE && this != UNPLACED;
  }
}
