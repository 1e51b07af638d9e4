package dev.shoal.planner.grouping;

import dev.shoal.planner.placement.CapacityPrices;
import dev.shoal.planner.placement.PlacementCostModel;
import java.util.Arrays;

/**
 * A penalty on groups whose objects exceed a node's room, for a search in which all nodes have the
 * same capacity price. A price for each node is more exact, but takes many passes to settle. With
 * few passes, every vertex that can move would go to the node whose price is lowest.
 */
final class OverflowPenalty {
  /**
   * If the objects do not all fit in the fleet, a group overflows only beyond this multiple of its
   * even share.
   */
  private static final double TOLERANCE = 1.02;

  private final double[] spaceOf;
  private final double[] filled;
  private final double limit;
  private final double price;

  /** With {@code priced} false, the penalty is always zero. */
  OverflowPenalty(HypergraphLevel level, int groups, boolean priced) {
    PlacementCostModel costModel = level.costModel;
    spaceOf = new double[level.vertices()];
    filled = new double[groups];
    for (int vertex = 0; priced && vertex < spaceOf.length; vertex++) {
      for (int entry = level.firstEntry(vertex); entry < level.firstEntry(vertex + 1); entry++) {
        spaceOf[vertex] += costModel.spaceOwed(level.object(entry), level.reads(entry));
      }
    }
    limit = Math.max(costModel.room(), TOLERANCE * Arrays.stream(spaceOf).sum() / groups);
    price = priced ? CapacityPrices.ofDisplacing(costModel) : 0;
  }

  void shift(int vertex, int group, int sign) {
    filled[group] += sign * spaceOf[vertex];
  }

  /** The penalty that the vertex adds to a group. {@code isThere} says that it is already in it. */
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
