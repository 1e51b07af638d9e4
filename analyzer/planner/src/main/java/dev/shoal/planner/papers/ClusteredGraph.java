package dev.shoal.planner.papers;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * A view of a graph in which each cluster of vertices is one vertex. Clusters grow by
 * size-constrained label propagation, after Meyerhenke, Sanders and Schulz, <i>Partitioning Complex
 * Networks via Size-constrained Clustering</i> (2014).
 */
final class ClusteredGraph implements ImplicitGraph {
  private static final int NONE = SparseSums.NONE;
  private static final int PASSES = 2;

  private final ImplicitGraph fine;
  private final int[] clusterOf;
  private final double[] weights;

  /** A cluster's members form a linked list. */
  private final int[] firstMember;

  private final int[] nextMember;

  /**
   * @param labels for each vertex a number below the number of vertices, which is the same
   *     throughout a cluster
   */
  ClusteredGraph(ImplicitGraph fine, int[] labels) {
    this.fine = fine;
    clusterOf = new int[labels.length];
    int[] clusterOfLabel = filledWithNone(labels.length);
    int clusters = 0;
    for (int vertex = 0; vertex < labels.length; vertex++) {
      if (clusterOfLabel[labels[vertex]] == NONE) {
        clusterOfLabel[labels[vertex]] = clusters++;
      }
      clusterOf[vertex] = clusterOfLabel[labels[vertex]];
    }
    weights = new double[clusters];
    firstMember = filledWithNone(clusters);
    nextMember = new int[labels.length];
    for (int vertex = labels.length - 1; vertex >= 0; vertex--) {
      weights[clusterOf[vertex]] += fine.weight(vertex);
      nextMember[vertex] = firstMember[clusterOf[vertex]];
      firstMember[clusterOf[vertex]] = vertex;
    }
  }

  /** The view in which each vertex is a cluster of its own. */
  static ClusteredGraph unclustered(ImplicitGraph fine) {
    return new ClusteredGraph(fine, IntStream.range(0, fine.vertices()).toArray());
  }

  @Override
  public int vertices() {
    return weights.length;
  }

  @Override
  public double weight(int cluster) {
    return weights[cluster];
  }

  @Override
  public void forEachEdge(int cluster, EdgeVisitor visitor) {
    EdgeVisitor leaving =
        (neighbour, weight) -> {
          if (clusterOf[neighbour] != cluster) {
            visitor.visit(clusterOf[neighbour], weight);
          }
        };
    for (int member = firstMember[cluster]; member != NONE; member = nextMember[member]) {
      fine.forEachEdge(member, leaving);
    }
  }

  int clusterOf(int fineVertex) {
    return clusterOf[fineVertex];
  }

  /** Gives each vertex of the underlying graph the value of its cluster. */
  int[] project(int[] byCluster) {
    return Arrays.stream(clusterOf).map(cluster -> byCluster[cluster]).toArray();
  }

  /** Merges these clusters into larger ones, none of which grows beyond {@code maxWeight}. */
  ClusteredGraph coarser(double maxWeight) {
    int[] labels = IntStream.range(0, vertices()).toArray();
    double[] labelWeights = weights.clone();
    int[] favourite = new int[vertices()];
    SparseSums pull = new SparseSums(vertices());
    for (int pass = 0; pass < PASSES; pass++) {
      for (int vertex = 0; vertex < labels.length; vertex++) {
        int own = labels[vertex];
        double weight = weights[vertex];
        forEachEdge(vertex, (neighbour, edge) -> pull.add(labels[neighbour], edge));
        favourite[vertex] = pull.largest(_ -> true);
        int best = pull.largest(label -> label == own || labelWeights[label] + weight <= maxWeight);
        if (best != NONE && pull.get(best) > pull.get(own)) {
          labelWeights[own] -= weight;
          labelWeights[best] += weight;
          labels[vertex] = best;
        }
        pull.clear();
      }
    }
    mergeLoneVertices(labels, favourite, labelWeights, maxWeight);
    return new ClusteredGraph(fine, project(labels));
  }

  /**
   * Merges vertices that are still alone, if they wanted the same full cluster or have no edges.
   * The leaves of a large star would otherwise keep the graph from shrinking.
   */
  private void mergeLoneVertices(
      int[] labels, int[] favourite, double[] labelWeights, double maxWeight) {
    int[] sizes = new int[labels.length];
    Arrays.stream(labels).forEach(label -> sizes[label]++);
    int[] openLabels = filledWithNone(labels.length + 1);
    for (int vertex = 0; vertex < labels.length; vertex++) {
      if (sizes[labels[vertex]] == 1) {
        int wanted = favourite[vertex] == NONE ? labels.length : favourite[vertex];
        int open = openLabels[wanted];
        if (open != NONE && labelWeights[open] + weights[vertex] <= maxWeight) {
          labelWeights[open] += weights[vertex];
          labels[vertex] = open;
        } else {
          openLabels[wanted] = labels[vertex];
        }
      }
    }
  }

  private static int[] filledWithNone(int length) {
    int[] array = new int[length];
    Arrays.fill(array, NONE);
    return array;
  }
}
