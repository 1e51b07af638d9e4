package dev.shoal.planner.grouping;

import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import java.util.Arrays;

/**
 * Coarsens a large level in one stride, by the Louvain method: each vertex joins the cluster to
 * which it is tied the most beyond what chance would give, and then the clusters do the same.
 */
final class LouvainCoarsener {
  private static final int ROUNDS = 4;
  private static final double LEAST_SHRINK = 0.9;

  private final SharedReadGraph graph;
  private final double heaviest;
  private final double allDegrees;
  private final int[] clusterOf;
  private final double[] clusterLoad;
  private final double[] clusterDegree;
  private final float[] ties;
  private final int[] tied;

  private LouvainCoarsener(SharedReadGraph graph, double heaviest) {
    this.graph = graph;
    this.heaviest = heaviest;
    allDegrees = Math.max(Double.MIN_NORMAL, Arrays.stream(graph.degree).sum());
    clusterOf = VisitOrder.identity(graph.vertices());
    clusterLoad = graph.load.clone();
    clusterDegree = graph.degree.clone();
    ties = new float[graph.vertices()];
    tied = new int[graph.vertices()];
  }

  /** As {@link ClusterCoarsener#of}. */
  static int[] of(HypergraphLevel level, int[] groupOf, double heaviest) {
    SharedReadGraph graph = SharedReadGraph.of(level, groupOf);
    int[] clusterOf = VisitOrder.identity(level.vertices());
    for (int before = Integer.MAX_VALUE; graph.vertices() < LEAST_SHRINK * before; ) {
      before = graph.vertices();
      int[] joined = new LouvainCoarsener(graph, heaviest).find();
      int clusters = renumber(joined);
      Arrays.setAll(clusterOf, vertex -> joined[clusterOf[vertex]]);
      graph = graph.contract(joined, clusters);
    }
    packLoners(graph, level, groupOf, clusterOf, heaviest / 4);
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
      if (gain > most && clusterLoad[cluster] + graph.load[vertex] <= heaviest) {
        most = gain;
        best = cluster;
      }
    }
    return best;
  }

  /** Clusters that are tied to no other can go anywhere, so they may as well go together. */
  private static void packLoners(
      SharedReadGraph clusters,
      HypergraphLevel level,
      int[] groupOf,
      int[] clusterOf,
      double heaviest) {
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
        packOf[cluster] = packLoad[open] + clusters.load[cluster] <= heaviest ? open : cluster;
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
