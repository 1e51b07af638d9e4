package dev.shoal.planner.grouping;

import dev.shoal.planner.model.ReadersByObject;
import it.unimi.dsi.fastutil.floats.FloatArrayList;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;

/**
 * An ordinary graph that approximates a level's hypergraph, for {@link LouvainCoarsener}. An edge
 * weighs the reads that would be remote if its two vertices were on different nodes and nothing
 * were copied. It is stored in compressed sparse rows: the edges of vertex {@code v} run from
 * {@code first[v]} up to {@code first[v + 1]}.
 */
final class LouvainGraph {
  /**
   * If an object has more readers than this, each is joined to only about this many of the others,
   * by edges that are heavier to make up for it.
   */
  private static final int SAMPLED_READERS = 5;

  /**
   * An object with more readers than this is ignored. It says little about any two of them, and
   * will be replicated anyway.
   */
  private static final int HUB_READERS = 500;

  final double[] load;

  /**
   * The total weight of each vertex's edges, including those that contraction has made internal to
   * it.
   */
  final double[] degree;

  final int[] first;
  final IntArrayList neighbour = new IntArrayList();
  final FloatArrayList weight = new FloatArrayList();

  /**
   * For each neighbour, the index of the last edge that was added to it. An index below the start
   * of the row being built is left over from an earlier row.
   */
  private final int[] edgeTo;

  private LouvainGraph(double[] load) {
    this.load = load;
    degree = new double[load.length];
    first = new int[load.length + 1];
    edgeTo = new int[load.length];
    Arrays.fill(edgeTo, -1);
  }

  /** Joins only vertices of one group, and no piece of a split request type. */
  static LouvainGraph of(HypergraphLevel level, int[] groupOf) {
    LouvainGraph graph = new LouvainGraph(level.load);
    ReadersByObject readers = new ReadersByObject(level, VisitOrder.identity(level.vertices()));
    for (int vertex = 0; vertex < level.vertices(); vertex++) {
      for (int entry = level.firstEntry(vertex); entry < level.firstEntry(vertex + 1); entry++) {
        int count = readers.count(level.object(entry));
        if (count < 2 || count > HUB_READERS || level.family[vertex] != HypergraphLevel.NO_FAMILY) {
          continue;
        }
        int stride = count <= SAMPLED_READERS ? 1 : Math.ceilDiv(count, SAMPLED_READERS);
        int position = readers.first(level.object(entry));
        for (int i = stride == 1 ? 0 : entry % stride; i < count; i += stride) {
          int other = readers.request(position + i);
          if (other != vertex
              && groupOf[other] == groupOf[vertex]
              && level.family[other] == HypergraphLevel.NO_FAMILY) {
            float shared =
                Math.min(level.reads(entry), readers.reads(position + i)) * stride / (count - 1);
            graph.join(vertex, other, shared);
            graph.degree[vertex] += shared;
          }
        }
      }
      graph.first[vertex + 1] = graph.neighbour.size();
    }
    return graph;
  }

  int vertices() {
    return load.length;
  }

  /** The graph in which each cluster is one vertex. */
  LouvainGraph contract(int[] clusterOf, int clusters) {
    LouvainGraph coarse = new LouvainGraph(new double[clusters]);
    int[] head = new int[clusters];
    int[] next = new int[vertices()];
    Arrays.fill(head, -1);
    for (int vertex = 0; vertex < vertices(); vertex++) {
      next[vertex] = head[clusterOf[vertex]];
      head[clusterOf[vertex]] = vertex;
    }
    for (int cluster = 0; cluster < clusters; cluster++) {
      for (int vertex = head[cluster]; vertex >= 0; vertex = next[vertex]) {
        coarse.load[cluster] += load[vertex];
        coarse.degree[cluster] += degree[vertex];
        for (int edge = first[vertex]; edge < first[vertex + 1]; edge++) {
          int other = clusterOf[neighbour.getInt(edge)];
          if (other != cluster) {
            coarse.join(cluster, other, weight.getFloat(edge));
          }
        }
      }
      coarse.first[cluster + 1] = coarse.neighbour.size();
    }
    return coarse;
  }

  private void join(int vertex, int other, float amount) {
    if (edgeTo[other] >= first[vertex]) {
      weight.elements()[edgeTo[other]] += amount;
    } else {
      edgeTo[other] = neighbour.size();
      neighbour.add(other);
      weight.add(amount);
    }
  }
}
