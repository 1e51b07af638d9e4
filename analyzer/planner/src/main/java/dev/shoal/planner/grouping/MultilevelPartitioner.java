package dev.shoal.planner.grouping;

import java.util.Arrays;
import java.util.Comparator;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/**
 * Coarsens a level until it is small, groups that, and refines on the way back. Moving a cluster
 * makes in one step a change that no single vertex gains by.
 */
final class MultilevelPartitioner {
  private static final int COARSEST_VERTICES_PER_GROUP = 16;
  private static final int CLUSTERS_PER_GROUP = 8;
  private static final int COMMUNITIES_PER_GROUP = 5;
  private static final double LEAST_SHRINK = 0.9;

  private static final int LEAST_PASSES = 2;
  private static final int MOST_PASSES = 10;
  private static final int MOST_TRIES = 8;
  private static final int MOST_CYCLES = 4;

  private final int groups;
  private final double loadLimit;
  private final SearchBudget effort;

  private final LabelPropagation propagation;
  private final SplittableRandom random;

  MultilevelPartitioner(int groups, double loadLimit, SearchBudget effort, long seed) {
    this.effort = effort;
    this.groups = groups;
    this.loadLimit = loadLimit;

    random = new SplittableRandom(seed);

    propagation = new LabelPropagation(loadLimit, random);
  }

  /** Groups the vertices from nothing. */
  int[] partition(HypergraphLevel level) {
    int[] ungrouped = new int[level.vertices()];
    Arrays.fill(ungrouped, GroupingState.NONE);
    return cycle(level, ungrouped);
  }

  /** The best of so many searches from nothing. */
  int[] bestOf(int searches, HypergraphLevel level) {
    return Stream.generate(() -> improve(level, partition(level))).limit(searches).toList().stream()
        .min(Comparator.comparingDouble(found -> judge(grouped(level, found))))
        .orElseThrow();
  }

  /** Changes only what it must: gives a group to the vertices without one, and evens the load. */
  int[] repair(HypergraphLevel level, int[] start) {
    GroupingState grouping = grouped(level, start);
    propagation.complete(grouping);
    propagation.balance(grouping);
    return grouping.groupOf;
  }

  /** Searches from {@code start}, in which every vertex has a group, and returns nothing worse. */
  int[] improve(HypergraphLevel level, int[] start) {
    int[] best = start;
    double least = judge(grouped(level, start));
    int cycles =
        Math.clamp(effort.propagation() / (4 * MOST_PASSES * workOfPass(level)), 1, MOST_CYCLES);
    for (int i = 0; i < cycles; i++) {
      int[] found = cycle(level, best);
      double cost = judge(grouped(level, found));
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
          effort.isLarge(level)
              ? LouvainCoarsener.of(level, start, loadLimit / COMMUNITIES_PER_GROUP)
              : ClusterCoarsener.of(level, start, loadLimit / CLUSTERS_PER_GROUP, random);
      HypergraphLevel coarse = level.contract(clusterOf);
      if (coarse.vertices() < LEAST_SHRINK * level.vertices()) {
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
    if (effort.isLarge(level)) {
      propagation.polish(grouping);
      return;
    }
    propagation.refine(grouping, passes(level));
    long climbing = Math.min(effort.climbing(), MOST_PASSES * workOfPass(level));
    if (climbing > 2 * workOfPass(level)) {
      new FiducciaMattheysesRefiner(grouping, loadLimit, random).refine(climbing);
    }
  }

  private int[] bestOfTries(HypergraphLevel level, int[] ungrouped) {
    int tries =
        Math.clamp(2 * effort.propagation() / (workOfPass(level) * passes(level)), 1, MOST_TRIES);
    int[] best = ungrouped;
    double least = Double.MAX_VALUE;
    for (int i = 0; i < tries; i++) {
      GroupingState grouping = grouped(level, ungrouped);
      scatter(grouping);
      refine(grouping);
      double cost = judge(grouping);
      if (cost < least) {
        least = cost;
        best = grouping.groupOf;
      }
    }
    return best;
  }

  /** Each vertex, in random order, goes to the lightest group. */
  private void scatter(GroupingState grouping) {
    for (int vertex : VisitOrder.range(grouping.level.vertices(), random)) {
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

  /** The cost, where each read over the load limit counts as one more remote read. */
  private double judge(GroupingState grouping) {
    grouping.rents.settle();
    return grouping.level.demand.cost()
        + grouping.crowding.cost()
        + Math.max(0, grouping.heaviestLoad() - loadLimit);
  }

  private GroupingState grouped(HypergraphLevel level, int[] start) {
    return new GroupingState(level, start, groups, effort.evenRents());
  }

  private int passes(HypergraphLevel level) {
    return Math.clamp(effort.propagation() / workOfPass(level), LEAST_PASSES, MOST_PASSES);
  }

  private long workOfPass(HypergraphLevel level) {
    return (1L + level.pins() + level.objects()) * groups;
  }
}
