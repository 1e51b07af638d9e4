package dev.shoal.planner.model;

import java.util.Arrays;
import java.util.Optional;

/** When an object is given more than one copy. No policy places more on a node than fits there. */
public enum PlannedReplication {
  NONE("None"),

  /** On every node that reads it, whatever its writes cost. */
  ALL_READERS("AllReaders"),

  /** On the nodes whose reads of it outweigh its writes and the room that it takes. */
  COST_BASED("CostBased");

  private final String label;

  PlannedReplication(String label) {
    this.label = label;
  }

  public static Optional<PlannedReplication> named(String name) {
    return Arrays.stream(values()).filter(each -> each.label.equals(name)).findAny();
  }

  /** The name in a CacheCluster. */
  @Override
  public String toString() {
    return label;
  }
}
