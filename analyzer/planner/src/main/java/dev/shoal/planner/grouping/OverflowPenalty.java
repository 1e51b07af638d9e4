package dev.shoal.planner.grouping;

import dev.shoal.planner.placement.CapacityPrices;
import dev.shoal.planner.placement.ObjectDemand;
import java.util.Arrays;

/**
 * Prices the room that groups lack, in a search where all nodes have one rent. A rent of its own
 * for each node is the more exact, but it takes many passes to settle: in few, all that can move
 * rushes to wherever it is lowest.
 */
final class OverflowPenalty {
  /** Where the objects do not all fit, a group is crowded beyond this many times its share. */
  private static final double TOLERANCE = 1.02;

  private final double[] spaceOf;
  private final double[] filled;
  private final double limit;
  private final double price;

  /** With {@code priced} false, nothing is ever crowded. */
  OverflowPenalty(HypergraphLevel level, int groups, boolean priced) {
    ObjectDemand demand = level.demand;
    spaceOf = new double[level.vertices()];
    filled = new double[groups];
    for (int vertex = 0; priced && vertex < spaceOf.length; vertex++) {
      for (int pin = level.firstPin(vertex); pin < level.firstPin(vertex + 1); pin++) {
        spaceOf[vertex] += demand.spaceOwed(level.object(pin), level.reads(pin));
      }
    }
    limit = Math.max(demand.room(), TOLERANCE * Arrays.stream(spaceOf).sum() / groups);
    price = priced ? CapacityPrices.ofDisplacing(demand) : 0;
  }

  void shift(int vertex, int group, int sign) {
    filled[group] += sign * spaceOf[vertex];
  }

  /** What the vertex adds in a group, which it may be in already. */
  double costOf(int vertex, int group, boolean isThere) {
    double others = isThere ? filled[group] - spaceOf[vertex] : filled[group];
    return others + spaceOf[vertex] <= limit
        ? 0
        : price * Math.min(spaceOf[vertex], others + spaceOf[vertex] - limit);
  }

  double cost() {
    return price * Arrays.stream(filled).map(space -> Math.max(0, space - limit)).sum();
  }
}
