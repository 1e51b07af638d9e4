package dev.shoal.planner.grouping;

import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import java.util.Arrays;

/**
 * Coarsens a large level in a single step, by the Louvain method: Blondel, Guillaume, Lambiotte and
 * Lefebvre, <i>Fast Unfolding of Communities in Large Networks</i> (2008). Each vertex joins the
 * cluster that raises modularity most, which is the one whose edges to it most exceed what chance
 * would give. The clusters are then contracted into vertices, and the same is repeated.
 */
final class LouvainCoarsener {
  private static final int ROUNDS = 4;

  /** Contraction stops once a round leaves this share of the vertices or more. */
  private static final double MAX_REMAINING_SHARE = 0.9;

  private final LouvainGraph graph;
  private final double maxLoad;
  private final double allDegrees;
  private final int[] clusterOf;
  private final double[] clusterLoad;
  private final double[] clusterDegree;
  private final float[] ties;
  private final int[] tied;

  private LouvainCoarsener(LouvainGraph graph, double maxLoad) {
    this.graph = graph;
    this.maxLoad = maxLoad;
    allDegrees = Math.max(Double.MIN_NORMAL, Arrays.stream(graph.degree).sum());
    clusterOf = VisitOrder.identity(graph.vertices());
    clusterLoad = graph.load.clone();
    clusterDegree = graph.degree.clone();
    ties = new float[graph.vertices()];
    tied = new int[graph.vertices()];
  }

  /** As {@link HeavyEdgeCoarsener#of}. */
  static int[] of(HypergraphLevel level, int[] groupOf, double maxLoad) {
    LouvainGraph graph = LouvainGraph.of(level, groupOf);
    int[] clusterOf = VisitOrder.identity(level.vertices());
    for (int before = Integer.MAX_VALUE; graph.vertices() < MAX_REMAINING_SHARE * before; ) {
      before = graph.vertices();
      int[] joined = new LouvainCoarsener(graph, maxLoad).find();
      int clusters = renumber(joined);
      Arrays.setAll(clusterOf, vertex -> joined[clusterOf[vertex]]);
      graph = graph.contract(joined, clusters);
    }
    packIsolatedClusters(graph, level, groupOf, clusterOf, maxLoad / 4);
    renumber(clusterOf);
    return clusterOf;
  }

  private int[] find() {
    int moves = graph.vertices();
    for (int round = 0; round < ROUNDS && moves > graph.vertices() / 50; round++) {
      moves = 0;
      for (int vertex = 0; vertex < graph.vertices(); vertex++) {
        int from = clusterOf[vertex];
        clusterLoad[from] -= graph.load[vertex];
        clusterDegree[from] -= graph.degree[vertex];
        int to = bestCluster(vertex, from);
        clusterOf[vertex] = to;
        clusterLoad[to] += graph.load[vertex];
        clusterDegree[to] += graph.degree[vertex];
        moves += to == from ? 0 : 1;
      }
    }
    return clusterOf;
  }

  private int bestCluster(int vertex, int from) {
    int count = 0;
    for (int edge = graph.first[vertex]; edge < graph.first[vertex + 1]; edge++) {
      int cluster = clusterOf[graph.neighbour.getInt(edge)];
      tied[count] = cluster;
      count += ties[cluster] == 0 ? 1 : 0;
      ties[cluster] += Math.max(Float.MIN_NORMAL, graph.weight.getFloat(edge));
    }
    double chance = graph.degree[vertex] / allDegrees;
    int best = from;
    double most = ties[from] - chance * clusterDegree[from];
    for (int i = 0; i < count; i++) {
      int cluster = tied[i];
      double gain = ties[cluster] - chance * clusterDegree[cluster];
      ties[cluster] = 0;
      if (gain > most && clusterLoad[cluster] + graph.load[vertex] <= maxLoad) {
        most = gain;
        best = cluster;
      }
    }
    return best;
  }

  /**
   * Merges clusters that have no edge to any other, up to the given load. They can go anywhere, so
   * merging them shrinks the level at no cost.
   */
  private static void packIsolatedClusters(
      LouvainGraph clusters,
      HypergraphLevel level,
      int[] groupOf,
      int[] clusterOf,
      double maxLoad) {
    int[] packOf = new int[clusters.vertices()];
    Arrays.fill(packOf, -1);
    double[] packLoad = new double[clusters.vertices()];
    Int2IntOpenHashMap openPackOfGroup = new Int2IntOpenHashMap();
    for (int vertex = 0; vertex < clusterOf.length; vertex++) {
      int cluster = clusterOf[vertex];
      if (clusters.first[cluster] < clusters.first[cluster + 1]
          || level.family[vertex] != HypergraphLevel.NO_FAMILY) {
        continue;
      }
      if (packOf[cluster] < 0) {
        int open = openPackOfGroup.getOrDefault(groupOf[vertex], cluster);
        packOf[cluster] = packLoad[open] + clusters.load[cluster] <= maxLoad ? open : cluster;
        packLoad[packOf[cluster]] += clusters.load[cluster];
        openPackOfGroup.put(groupOf[vertex], packOf[cluster]);
      }
      clusterOf[vertex] = packOf[cluster];
    }
  }

  /** Numbers the clusters in the order of their first vertices, and returns how many there are. */
  static int renumber(int[] clusterOf) {
    int[] numberOf = new int[clusterOf.length];
    Arrays.fill(numberOf, -1);
    int clusters = 0;
    for (int vertex = 0; vertex < clusterOf.length; vertex++) {
      if (numberOf[clusterOf[vertex]] < 0) {
        numberOf[clusterOf[vertex]] = clusters++;
      }
      clusterOf[vertex] = numberOf[clusterOf[vertex]];
    }
    return clusters;
  }
}
