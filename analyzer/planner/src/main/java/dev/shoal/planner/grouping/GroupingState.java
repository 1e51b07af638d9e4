package dev.shoal.planner.grouping;

import dev.shoal.planner.placement.CapacityPrices;
import dev.shoal.planner.placement.PlacementCostModel;
import java.util.Arrays;

/**
 * An assignment of one level's vertices to groups. It keeps each group's load and its reads of each
 * object up to date as vertices move.
 */
final class GroupingState {
  static final int NONE = -1;

  final HypergraphLevel level;
  final int[] groupOf;
  final double[] load;

  final CapacityPrices capacityPrices;
  final OverflowPenalty overflow;
  private final PlacementCostModel costModel;
  private final float[] costs;

  /**
   * Resets and then updates the level's {@link PlacementCostModel}, so only the newest grouping of
   * a level may be used.
   */
  GroupingState(HypergraphLevel level, int[] start, int groups, boolean uniformPrice) {
    this.level = level;
    costModel = level.costModel;
    capacityPrices = new CapacityPrices(costModel, uniformPrice);
    overflow = new OverflowPenalty(level, groups, uniformPrice);
    groupOf = new int[level.vertices()];
    load = new double[groups];
    costs = new float[groups];
    Arrays.fill(groupOf, NONE);
    costModel.clear();
    for (int vertex = 0; vertex < start.length; vertex++) {
      if (start[vertex] != NONE) {
        move(vertex, start[vertex]);
      }
    }
  }

  int groups() {
    return load.length;
  }

  double heaviestLoad() {
    return Arrays.stream(load).max().orElseThrow();
  }

  /**
   * Returns the total cost with the vertex in each group, less an amount that is the same for all
   * groups. The array is reused by the next call.
   */
  float[] costsOf(int vertex) {
    Arrays.fill(costs, 0);
    int from = groupOf[vertex];
    for (int entry = level.firstEntry(vertex); entry < level.firstEntry(vertex + 1); entry++) {
      costModel.priceMove(level.object(entry), level.reads(entry), from, costs);
    }
    for (int group = 0; group < costs.length; group++) {
      costs[group] += (float) overflow.costOf(vertex, group, group == from);
    }
    return costs;
  }

  /** Whether no other group reads any of the vertex's objects. */
  boolean isInterior(int vertex) {
    for (int entry = level.firstEntry(vertex); entry < level.firstEntry(vertex + 1); entry++) {
      if (!costModel.isReadOnlyOn(level.object(entry), groupOf[vertex])) {
        return false;
      }
    }
    return true;
  }

  boolean mayJoin(int vertex, int group) {
    return !level.hasSiblingIn(vertex, group, groupOf);
  }

  /** The group's load, were the vertex not in it. */
  double loadWithout(int vertex, int group) {
    return group == groupOf[vertex] ? load[group] - level.load[vertex] : load[group];
  }

  void move(int vertex, int to) {
    int from = groupOf[vertex];
    if (from == to) {
      return;
    }
    if (from != NONE) {
      shift(vertex, from, -1);
    }
    shift(vertex, to, 1);
    groupOf[vertex] = to;
  }

  private void shift(int vertex, int group, int sign) {
    load[group] += sign * level.load[vertex];
    overflow.shift(vertex, group, sign);
    for (int entry = level.firstEntry(vertex); entry < level.firstEntry(vertex + 1); entry++) {
      costModel.add(level.object(entry), group, sign * level.reads(entry));
    }
  }
}
