package dev.shoal.planner.grouping;

import java.util.Arrays;
import java.util.Comparator;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/**
 * Multilevel hypergraph partitioning, after Karypis, Aggarwal, Kumar and Shekhar, <i>Multilevel
 * Hypergraph Partitioning: Applications in VLSI Domain</i> (1999). It coarsens the hypergraph level
 * by level until it is small, groups the coarsest level, and refines the groups on each level on
 * the way back. Moving a whole cluster makes in one step a change from which no single vertex would
 * gain.
 *
 * <p>The objective is the fleet's cost, as {@link dev.shoal.planner.placement.PlacementCostModel}
 * gives it, rather than the size of a cut.
 */
final class MultilevelPartitioner {
  private static final int COARSEST_VERTICES_PER_GROUP = 16;
  private static final int CLUSTERS_PER_GROUP = 8;
  private static final int COMMUNITIES_PER_GROUP = 5;

  /** Coarsening stops once a step leaves this share of the vertices or more. */
  private static final double MAX_REMAINING_SHARE = 0.9;

  private static final int MIN_PASSES = 2;
  private static final int MAX_PASSES = 10;
  private static final int MAX_TRIES = 8;
  private static final int MAX_CYCLES = 4;

  private final int groups;
  private final double loadLimit;
  private final SearchBudget budget;

  private final LabelPropagation propagation;
  private final SplittableRandom random;

  MultilevelPartitioner(int groups, double loadLimit, SearchBudget budget, long seed) {
    this.budget = budget;
    this.groups = groups;
    this.loadLimit = loadLimit;

    random = new SplittableRandom(seed);

    propagation = new LabelPropagation(loadLimit, random);
  }

  /** Groups the vertices from scratch. */
  int[] partition(HypergraphLevel level) {
    int[] ungrouped = new int[level.vertices()];
    Arrays.fill(ungrouped, GroupingState.NONE);
    return cycle(level, ungrouped);
  }

  /** Returns the best of several independent searches from scratch. */
  int[] bestOf(int searches, HypergraphLevel level) {
    return Stream.generate(() -> improve(level, partition(level))).limit(searches).toList().stream()
        .min(Comparator.comparingDouble(found -> costOf(grouped(level, found))))
        .orElseThrow();
  }

  /** Changes only what it must: gives a group to the vertices without one, and evens the load. */
  int[] repair(HypergraphLevel level, int[] start) {
    GroupingState grouping = grouped(level, start);
    propagation.complete(grouping);
    propagation.balance(grouping);
    return grouping.groupOf;
  }

  /**
   * Improves {@code start}, in which every vertex has a group, by V-cycles: it coarsens within the
   * groups and refines again. The result is never worse than the start.
   */
  int[] improve(HypergraphLevel level, int[] start) {
    int[] best = start;
    double least = costOf(grouped(level, start));
    int cycles =
        Math.clamp(budget.propagation() / (4 * MAX_PASSES * workOfPass(level)), 1, MAX_CYCLES);
    for (int i = 0; i < cycles; i++) {
      int[] found = cycle(level, best);
      double cost = costOf(grouped(level, found));
      if (cost < least) {
        least = cost;
        best = found;
      }
    }
    return best;
  }

  private int[] cycle(HypergraphLevel level, int[] start) {
    if (level.vertices() > COARSEST_VERTICES_PER_GROUP * groups) {
      int[] clusterOf =
          budget.isLarge(level)
              ? LouvainCoarsener.of(level, start, loadLimit / COMMUNITIES_PER_GROUP)
              : HeavyEdgeCoarsener.of(level, start, loadLimit / CLUSTERS_PER_GROUP, random);
      HypergraphLevel coarse = level.contract(clusterOf);
      if (coarse.vertices() < MAX_REMAINING_SHARE * level.vertices()) {
        int[] coarseStart = new int[coarse.vertices()];
        for (int vertex = 0; vertex < start.length; vertex++) {
          coarseStart[clusterOf[vertex]] = start[vertex];
        }
        int[] found = cycle(coarse, coarseStart);
        return refine(level, Arrays.stream(clusterOf).map(cluster -> found[cluster]).toArray());
      }
    }
    boolean ungrouped = start.length > 0 && start[0] == GroupingState.NONE;
    return ungrouped ? bestOfTries(level, start) : refine(level, start);
  }

  private int[] refine(HypergraphLevel level, int[] start) {
    GroupingState grouping = grouped(level, start);
    refine(grouping);
    return grouping.groupOf;
  }

  private void refine(GroupingState grouping) {
    HypergraphLevel level = grouping.level;
    if (budget.isLarge(level)) {
      propagation.polish(grouping);
      return;
    }
    propagation.refine(grouping, passes(level));
    long climbing = Math.min(budget.climbing(), MAX_PASSES * workOfPass(level));
    if (climbing > 2 * workOfPass(level)) {
      new FiducciaMattheysesRefiner(grouping, loadLimit, random).refine(climbing);
    }
  }

  private int[] bestOfTries(HypergraphLevel level, int[] ungrouped) {
    int tries =
        Math.clamp(2 * budget.propagation() / (workOfPass(level) * passes(level)), 1, MAX_TRIES);
    int[] best = ungrouped;
    double least = Double.MAX_VALUE;
    for (int i = 0; i < tries; i++) {
      GroupingState grouping = grouped(level, ungrouped);
      scatter(grouping);
      refine(grouping);
      double cost = costOf(grouping);
      if (cost < least) {
        least = cost;
        best = grouping.groupOf;
      }
    }
    return best;
  }

  /** Each vertex, in random order, goes to the lightest group. */
  private void scatter(GroupingState grouping) {
    for (int vertex : VisitOrder.shuffled(grouping.level.vertices(), random)) {
      int lightest = GroupingState.NONE;
      for (int group = 0; group < groups; group++) {
        if (grouping.mayJoin(vertex, group)
            && (lightest == GroupingState.NONE || grouping.load[group] < grouping.load[lightest])) {
          lightest = group;
        }
      }
      grouping.move(vertex, lightest);
    }
  }

  /**
   * The cost of a grouping, with each read by which the busiest group exceeds the load limit
   * counted as one more remote read.
   */
  private double costOf(GroupingState grouping) {
    grouping.capacityPrices.settle();
    return grouping.level.costModel.cost()
        + grouping.overflow.cost()
        + Math.max(0, grouping.heaviestLoad() - loadLimit);
  }

  private GroupingState grouped(HypergraphLevel level, int[] start) {
    return new GroupingState(level, start, groups, budget.uniformPrice());
  }

  private int passes(HypergraphLevel level) {
    return Math.clamp(budget.propagation() / workOfPass(level), MIN_PASSES, MAX_PASSES);
  }

  private long workOfPass(HypergraphLevel level) {
    return (1L + level.entries() + level.objects()) * groups;
  }
}
