package dev.shoal.planner.grouping;

import dev.shoal.planner.placement.CapacityPrices;
import dev.shoal.planner.placement.ObjectDemand;
import java.util.Arrays;

/** The vertices of one level in groups, with the demand and the loads kept in step as they move. */
final class GroupingState {
  static final int NONE = -1;

  final HypergraphLevel level;
  final int[] groupOf;
  final double[] load;

  final CapacityPrices rents;
  final OverflowPenalty crowding;
  private final ObjectDemand demand;
  private final float[] costs;

  /** Takes over the level's demand, so a grouping is void once another is made on it. */
  GroupingState(HypergraphLevel level, int[] start, int groups, boolean evenRents) {
    this.level = level;
    demand = level.demand;
    rents = new CapacityPrices(demand, evenRents);
    crowding = new OverflowPenalty(level, groups, evenRents);
    groupOf = new int[level.vertices()];
    load = new double[groups];
    costs = new float[groups];
    Arrays.fill(groupOf, NONE);
    demand.clear();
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

  /** The cost with the vertex in each group, up to a constant. Valid until the next call. */
  float[] costsOf(int vertex) {
    Arrays.fill(costs, 0);
    int from = groupOf[vertex];
    for (int pin = level.firstPin(vertex); pin < level.firstPin(vertex + 1); pin++) {
      demand.priceMove(level.object(pin), level.reads(pin), from, costs);
    }
    for (int group = 0; group < costs.length; group++) {
      costs[group] += (float) crowding.costOf(vertex, group, group == from);
    }
    return costs;
  }

  /** Whether all that the vertex reads is read in its group alone. */
  boolean isInterior(int vertex) {
    for (int pin = level.firstPin(vertex); pin < level.firstPin(vertex + 1); pin++) {
      if (!demand.isReadOnlyOn(level.object(pin), groupOf[vertex])) {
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
    crowding.shift(vertex, group, sign);
    for (int pin = level.firstPin(vertex); pin < level.firstPin(vertex + 1); pin++) {
      demand.add(level.object(pin), group, sign * level.reads(pin));
    }
  }
}
