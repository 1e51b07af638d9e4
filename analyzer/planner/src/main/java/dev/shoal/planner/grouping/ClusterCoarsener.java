package dev.shoal.planner.grouping;

import dev.shoal.planner.model.ReadersByObject;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.SplittableRandom;

/** One step of coarsening: each vertex joins the cluster that it shares the most reads with. */
final class ClusterCoarsener {
  /** An object with more readers is judged by so many of them, which keeps the step linear. */
  private static final int SAMPLED_READERS = 12;

  /** An object with more readers says little about any two of them, and will be replicated. */
  private static final int HUB_READERS = 1000;

  private static final double MOST_SHRINK = 3;

  private final HypergraphLevel level;
  private final int[] groupOf;
  private final SplittableRandom random;
  private final ReadersByObject readers;
  private final int[] leaderOf;
  private final double[] clusterLoad;
  private final float[] shared;
  private final IntArrayList rated = new IntArrayList();

  private ClusterCoarsener(HypergraphLevel level, int[] groupOf, SplittableRandom random) {
    this.level = level;
    this.groupOf = groupOf;
    this.random = random;
    readers = new ReadersByObject(level, VisitOrder.range(level.vertices(), random));
    leaderOf = new int[level.vertices()];
    Arrays.setAll(leaderOf, vertex -> vertex);
    clusterLoad = level.load.clone();
    shared = new float[level.vertices()];
  }

  /**
   * Returns each vertex's cluster. Clusters are numbered in the order of their first vertices.
   *
   * @param groupOf only vertices of one group are joined
   */
  static int[] of(HypergraphLevel level, int[] groupOf, double heaviest, SplittableRandom random) {
    return new ClusterCoarsener(level, groupOf, random).run(heaviest);
  }

  private int[] run(double heaviest) {
    boolean[] joined = new boolean[level.vertices()];
    int clusters = level.vertices();
    for (int vertex : VisitOrder.range(level.vertices(), random)) {
      if (clusters <= level.vertices() / MOST_SHRINK) {
        break;
      }
      if (joined[vertex] || level.family[vertex] != HypergraphLevel.NO_FAMILY) {
        continue;
      }
      rateNeighbours(vertex);
      int leader = bestRated(vertex, heaviest);
      if (leader != vertex) {
        leaderOf[vertex] = leader;
        clusterLoad[leader] += level.load[vertex];
        joined[leader] = true;
        clusters--;
      }
    }
    LouvainCoarsener.renumber(leaderOf);
    return leaderOf;
  }

  private void rateNeighbours(int vertex) {
    for (int pin = level.firstPin(vertex); pin < level.firstPin(vertex + 1); pin++) {
      int first = readers.first(level.object(pin));
      int count = readers.count(level.object(pin));
      if (count < 2 || count > HUB_READERS) {
        continue;
      }
      int sampled = Math.min(count, SAMPLED_READERS);
      int start = first + (count > sampled ? random.nextInt(count - sampled + 1) : 0);
      for (int i = start; i < start + sampled; i++) {
        int leader = leaderOf[readers.request(i)];
        if (shared[leader] == 0) {
          rated.add(leader);
        }
        shared[leader] += Math.min(level.reads(pin), readers.reads(i)) / (sampled - 1);
      }
    }
  }

  /** Dividing by a cluster's size keeps the big ones from swallowing all. */
  private int bestRated(int vertex, double heaviest) {
    int best = vertex;
    double bestRating = 0;
    for (int i = 0; i < rated.size(); i++) {
      int leader = rated.getInt(i);
      double rating = shared[leader] / clusterLoad[leader];
      shared[leader] = 0;
      if (rating > bestRating
          && leader != vertex
          && groupOf[leader] == groupOf[vertex]
          && level.family[leader] == HypergraphLevel.NO_FAMILY
          && clusterLoad[leader] + level.load[vertex] <= heaviest) {
        best = leader;
        bestRating = rating;
      }
    }
    rated.clear();
    return best;
  }
}
