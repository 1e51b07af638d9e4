package dev.shoal.planner.grouping;

import java.util.SplittableRandom;

/**
 * Label propagation on the true cost: each vertex in turn moves to the group where it costs least.
 *
 * <p>Two things get it out of local minima. The choice has noise, which cools from pass to pass.
 * And a group may go over its load limit at a price, which rises until none does, so that full
 * groups can trade vertices and what leaves an overloaded group is what costs least to move.
 */
final class LabelPropagation {
  private static final double FIRST_OVERLOAD_PRICE = 0.02;
  private static final double LAST_OVERLOAD_PRICE = 100;
  private static final double OVERLOAD_CURVE = 20;
  private static final double TIE = 1e-4;

  /** In remote reads, for each read of the vertex. */
  private static final double NOISE = 0.06;

  private static final int PASSES_PER_RENT = 2;

  /** A vertex rests for a pass for each such lead that its group has over the next best. */
  private static final double LEAD_PER_PASS = 0.05;

  /** The search aims so far under the limit, since the last sliver of an overload is dear. */
  private static final double AIM = 0.998;

  private final double loadLimit;
  private final SplittableRandom random;

  LabelPropagation(double loadLimit, SplittableRandom random) {

    this.loadLimit = loadLimit;
    this.random = random;
  }

  /** Puts each vertex that has no group into the best one that has room for its load. */
  void complete(GroupingState grouping) {
    grouping.rents.settle();
    for (int vertex : VisitOrder.range(grouping.level.vertices(), random)) {
      if (grouping.groupOf[vertex] == GroupingState.NONE) {
        visit(grouping, vertex, LAST_OVERLOAD_PRICE, 0);
      }
    }
  }

  /** The last fifth of the passes have no noise, and over them all the price rises tenfold. */
  void refine(GroupingState grouping, int passes) {
    int[] order = VisitOrder.range(grouping.level.vertices(), random);
    int[] restsUntil = new int[order.length];
    grouping.rents.settle();
    for (int pass = 1; pass <= passes; pass++) {
      double done = (double) pass / passes;
      double noise = NOISE * Math.max(0, 1 - done * 1.25);
      double price = FIRST_OVERLOAD_PRICE * Math.pow(10, done);

      for (int vertex : order) {
        if (restsUntil[vertex] <= pass) {
          double lead = visit(grouping, vertex, price, noise);
          restsUntil[vertex] = pass + (int) Math.min(passes, lead / LEAD_PER_PASS);
        }
      }

      if (pass % PASSES_PER_RENT == 0 && pass < passes) {
        grouping.rents.adjust();
      }
    }
    balance(grouping);
  }

  /**
   * One pass with no noise, in the order of memory, over the vertices that share with another
   * group.
   */
  void polish(GroupingState grouping) {
    grouping.rents.settle();
    for (int vertex = 0; vertex < grouping.level.vertices(); vertex++) {
      if (!grouping.isInterior(vertex)) {
        visit(grouping, vertex, 10 * FIRST_OVERLOAD_PRICE, 0);
      }
    }
    balance(grouping);
  }

  /** Moves vertices out of overloaded groups, those first that lose least by it. */
  void balance(GroupingState grouping) {
    if (grouping.heaviestLoad() <= loadLimit) {
      return;
    }
    int[] order = VisitOrder.range(grouping.level.vertices(), random);
    for (double price = FIRST_OVERLOAD_PRICE;
        price < LAST_OVERLOAD_PRICE && grouping.heaviestLoad() > loadLimit;
        price *= 2) {
      for (int vertex : order) {
        if (grouping.load[grouping.groupOf[vertex]] > loadLimit) {
          visit(grouping, vertex, price, 0);
        }
      }
    }
  }

  /** Returns by how much, for each read, the chosen group beats the next best. */
  private double visit(GroupingState grouping, int vertex, double overloadPrice, double noise) {
    float[] costs = grouping.costsOf(vertex);
    double load = grouping.level.load[vertex];
    int best = grouping.groupOf[vertex];
    double least = Double.MAX_VALUE;
    double second = Double.MAX_VALUE;
    for (int group = 0; group < grouping.groups(); group++) {
      double others = grouping.loadWithout(vertex, group);
      double cost = costs[group] + overloadPrice * (overload(others + load) - overload(others));
      if (noise > 0) {
        cost -= noise * load * random.nextDouble();
      }
      // Ties go to staying, and then to the lightest group.
      cost += load * (group == grouping.groupOf[vertex] ? -TIE : TIE * others / loadLimit);
      if (cost < second && grouping.mayJoin(vertex, group)) {
        second = Math.max(cost, least);
        best = cost < least ? group : best;
        least = Math.min(cost, least);
      }
    }
    grouping.move(vertex, best);
    return (second - least) / Math.max(load, Double.MIN_NORMAL);
  }

  /** Convex, so that an overload that cannot be avoided is spread. */
  private double overload(double load) {
    double excess = Math.max(0, load - AIM * loadLimit);
    return excess + OVERLOAD_CURVE * excess * excess / loadLimit;
  }
}
