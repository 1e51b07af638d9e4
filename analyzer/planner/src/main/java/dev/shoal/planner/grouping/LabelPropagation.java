package dev.shoal.planner.grouping;

import java.util.SplittableRandom;

/**
 * Refines a grouping by label propagation: each vertex in turn moves to the group where it costs
 * least. The method is from Raghavan, Albert and Kumara, <i>Near Linear Time Algorithm to Detect
 * Community Structures in Large-Scale Networks</i> (Physical Review E, 2007), with the fleet's cost
 * in place of a vote among neighbours.
 *
 * <p>Two things get it out of local minima. The choice has noise, which falls from pass to pass as
 * in simulated annealing. And a group may exceed its load limit for a penalty, which rises until
 * none does. Full groups can thus trade vertices, and an overloaded group sheds those that cost
 * least to move.
 */
final class LabelPropagation {
  private static final double FIRST_OVERLOAD_PRICE = 0.02;
  private static final double LAST_OVERLOAD_PRICE = 100;
  private static final double OVERLOAD_CURVE = 20;
  private static final double TIE_BREAK = 1e-4;

  /** The largest noise, in remote reads for each read of the vertex. */
  private static final double NOISE = 0.06;

  private static final int PASSES_PER_PRICE_UPDATE = 2;

  /**
   * A vertex whose group is clearly the best is skipped for some passes: one for each multiple of
   * this by which its group beats the next best, in cost per read.
   */
  private static final double LEAD_PER_PASS = 0.05;

  /**
   * The penalty starts at this share of the load limit, because removing the last small part of an
   * overload would otherwise need a very high price.
   */
  private static final double TARGET_LOAD_SHARE = 0.998;

  private final double loadLimit;
  private final SplittableRandom random;

  LabelPropagation(double loadLimit, SplittableRandom random) {

    this.loadLimit = loadLimit;
    this.random = random;
  }

  /** Puts each vertex that has no group into the best one that has room for its load. */
  void complete(GroupingState grouping) {
    grouping.capacityPrices.settle();
    for (int vertex : VisitOrder.shuffled(grouping.level.vertices(), random)) {
      if (grouping.groupOf[vertex] == GroupingState.NONE) {
        visit(grouping, vertex, LAST_OVERLOAD_PRICE, 0);
      }
    }
  }

  /**
   * Makes the given number of passes, and then balances the load. The noise reaches zero after four
   * fifths of them, and the price of overload rises tenfold from first to last.
   */
  void refine(GroupingState grouping, int passes) {
    int[] order = VisitOrder.shuffled(grouping.level.vertices(), random);
    int[] skippedUntil = new int[order.length];
    grouping.capacityPrices.settle();
    for (int pass = 1; pass <= passes; pass++) {
      double done = (double) pass / passes;
      double noise = NOISE * Math.max(0, 1 - done * 1.25);
      double price = FIRST_OVERLOAD_PRICE * Math.pow(10, done);

      for (int vertex : order) {
        if (skippedUntil[vertex] <= pass) {
          double lead = visit(grouping, vertex, price, noise);
          skippedUntil[vertex] = pass + (int) Math.min(passes, lead / LEAD_PER_PASS);
        }
      }

      if (pass % PASSES_PER_PRICE_UPDATE == 0 && pass < passes) {
        grouping.capacityPrices.adjust();
      }
    }
    balance(grouping);
  }

  /**
   * A cheap refinement for large levels: one pass with no noise, in index order for the sake of the
   * CPU cache, over only the vertices that share an object with another group.
   */
  void polish(GroupingState grouping) {
    grouping.capacityPrices.settle();
    for (int vertex = 0; vertex < grouping.level.vertices(); vertex++) {
      if (!grouping.isInterior(vertex)) {
        visit(grouping, vertex, 10 * FIRST_OVERLOAD_PRICE, 0);
      }
    }
    balance(grouping);
  }

  /**
   * Moves vertices out of overloaded groups. The price of overload doubles with each pass, so the
   * vertices that cost least to move go first.
   */
  void balance(GroupingState grouping) {
    if (grouping.heaviestLoad() <= loadLimit) {
      return;
    }
    int[] order = VisitOrder.shuffled(grouping.level.vertices(), random);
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

  /**
   * Moves the vertex to its best group, and returns by how much that beats the next best, in cost
   * per read.
   */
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
      cost +=
          load * (group == grouping.groupOf[vertex] ? -TIE_BREAK : TIE_BREAK * others / loadLimit);
      if (cost < second && grouping.mayJoin(vertex, group)) {
        second = Math.max(cost, least);
        best = cost < least ? group : best;
        least = Math.min(cost, least);
      }
    }
    grouping.move(vertex, best);
    return (second - least) / Math.max(load, Double.MIN_NORMAL);
  }

  /**
   * The penalty for a group's load. It is convex, so that an overload that cannot be avoided is
   * spread over the groups.
   */
  private double overload(double load) {
    double excess = Math.max(0, load - TARGET_LOAD_SHARE * loadLimit);
    return excess + OVERLOAD_CURVE * excess * excess / loadLimit;
  }
}
