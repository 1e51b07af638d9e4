package dev.shoal.node.eviction;

/**
 * What the plan in force says of an object, to one node: not here, nothing, or here and how long.
 */
enum PlannedPlacement {
  ELSEWHERE(0, 0.5f),
  UNPLACED(1, 1),
  SHORT(1, 1),
  LONG(2, 2),
  STABLE(3, 2);

  /** Under a strict plan, the lowest goes first. */
  final int rank;

  /** How much more than the mean such a copy is taken to be read, until its reads show. */
  final float headStart;

  PlannedPlacement(int rank, float headStart) {
    this.rank = rank;
    this.headStart = headStart;
  }

  boolean isPlacedHere() {
    return this != ELSEWHERE && this != UNPLACED;
  }
}
