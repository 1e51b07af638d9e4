package dev.shoal.planner.grouping;

import dev.shoal.planner.model.ReadersByObject;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * One coarsening step of {@link MultilevelPartitioner}, by heavy-edge clustering. In random order,
 * a vertex joins the neighbouring cluster with which it shares the most reads for that cluster's
 * load. Pieces of split request types stay alone, and the step ends once the level has shrunk
 * enough. Large levels use {@link LouvainCoarsener} instead.
 */
final class HeavyEdgeCoarsener {
  /** At most this many of an object's readers are rated, which keeps the step's time linear. */
  private static final int SAMPLED_READERS = 12;

  /**
   * An object with more readers than this is ignored. It says little about any two of them, and
   * will be replicated anyway.
   */
  private static final int HUB_READERS = 1000;

  /** One step divides the number of vertices by at most this. */
  private static final double MAX_SHRINK_FACTOR = 3;

  private final HypergraphLevel level;
  private final int[] groupOf;
  private final SplittableRandom random;
  private final ReadersByObject readers;
  private final int[] leaderOf;
  private final double[] clusterLoad;
  private final float[] shared;
  private final IntArrayList rated = new IntArrayList();

  private HeavyEdgeCoarsener(HypergraphLevel level, int[] groupOf, SplittableRandom random) {
    this.level = level;
    this.groupOf = groupOf;
    this.random = random;
    readers = new ReadersByObject(level, VisitOrder.shuffled(level.vertices(), random));
    leaderOf = new int[level.vertices()];
    Arrays.setAll(leaderOf, vertex -> vertex);
    clusterLoad = level.load.clone();
    shared = new float[level.vertices()];
  }

  /**
   * Returns each vertex's cluster. Clusters are numbered in the order of their first vertices.
   *
   * @param groupOf each vertex's group; a cluster never spans two groups
   * @param maxLoad the most load that a cluster may have
   */
  static int[] of(HypergraphLevel level, int[] groupOf, double maxLoad, SplittableRandom random) {
    return new HeavyEdgeCoarsener(level, groupOf, random).run(maxLoad);
  }

  private int[] run(double maxLoad) {
    boolean[] joined = new boolean[level.vertices()];
    int clusters = level.vertices();
    for (int vertex : VisitOrder.shuffled(level.vertices(), random)) {
      if (clusters <= level.vertices() / MAX_SHRINK_FACTOR) {
        break;
      }
      if (joined[vertex] || level.family[vertex] != HypergraphLevel.NO_FAMILY) {
        continue;
      }
      rateNeighbours(vertex);
      int leader = bestRated(vertex, maxLoad);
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
    for (int entry = level.firstEntry(vertex); entry < level.firstEntry(vertex + 1); entry++) {
      int first = readers.first(level.object(entry));
      int count = readers.count(level.object(entry));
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
        shared[leader] += Math.min(level.reads(entry), readers.reads(i)) / (sampled - 1);
      }
    }
  }

  /**
   * Returns the best cluster for the vertex to join, or the vertex itself if there is none. The
   * rating is divided by a cluster's load, so that large clusters do not absorb all the rest.
   */
  private int bestRated(int vertex, double maxLoad) {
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
          && clusterLoad[leader] + level.load[vertex] <= maxLoad) {
        best = leader;
        bestRating = rating;
      }
    }
    rated.clear();
    return best;
  }
}
