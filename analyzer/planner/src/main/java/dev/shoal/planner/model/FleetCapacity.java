package dev.shoal.planner.model;

/** The nodes to plan for, each of which holds at most so many items and so many bytes. */
public record FleetCapacity(int nodes, long capacityItems, long capacityBytes) {
  public static final long UNLIMITED = Long.MAX_VALUE;

  public FleetCapacity {
    if (nodes < 1 || capacityItems < 1 || capacityBytes < 1) {
      throw new IllegalArgumentException("a fleet needs a node, and room on it");
    }
  }

  public static FleetCapacity ofItems(int nodes, long capacityItems) {
    return new FleetCapacity(nodes, capacityItems, UNLIMITED);
  }

  /**
   * Scales each node's capacity by {@code share}. A share that is not strictly between 0 and 1
   * changes nothing.
   */
  public FleetCapacity withShareOfRoom(double share) {
    return share > 0 && share < 1
        ? new FleetCapacity(nodes, shareOf(capacityItems, share), shareOf(capacityBytes, share))
        : this;
  }

  /**
   * A node's capacity as one number that stands for both limits, in units such that the smallest
   * copy takes 1.
   */
  public double room() {
    return (double) Math.min(capacityItems, capacityBytes);
  }

  /**
   * How much of {@link #room} a copy takes: its share of the item limit or of the byte limit,
   * whichever is larger.
   */
  public float space(int bytes) {
    return (float) Math.max(1, bytes * room() / (double) capacityBytes);
  }

  private static long shareOf(long capacity, double share) {
    return capacity == UNLIMITED ? UNLIMITED : Math.max(1, Math.round((double) capacity * share));
  }
}
