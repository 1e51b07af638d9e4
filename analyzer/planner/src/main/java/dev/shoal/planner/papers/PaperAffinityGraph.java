package dev.shoal.planner.papers;

import dev.shoal.planner.grouping.MinCutGrouper;
import dev.shoal.planner.model.ReadMatrix;
import dev.shoal.planner.model.ReadersByObject;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.IntStream;

/**
 * The graph that the papers' graph strategies cut. It joins two rows of a read matrix, here called
 * readers, if they share a column. The rows are request types that read the same object, or, if the
 * caller transposes the matrix, objects that the same request type reads. The full graph can have a
 * quadratic number of edges, so each vertex keeps only its heaviest.
 */
final class PaperAffinityGraph {
  private static final int EDGES_KEPT = 24;

  /**
   * If an object has more readers than this, each is joined to only about this many of the others,
   * by edges that are heavier to make up for it.
   */
  private static final int READERS_JOINED = 100;

  @SuppressWarnings("ArrayRecordComponent") // Never compared, and never shared.
  record Edges(int[] neighbours, double[] weights) {}

  private final ReadMatrix matrix;
  private final ReadersByObject readers;
  private final DoubleBinaryOperator weightOfPair;
  private final double[] weight;

  /**
   * @param weightOfPair what an object adds to an edge, given each end's reads of it
   */
  PaperAffinityGraph(ReadMatrix matrix, int vertices, DoubleBinaryOperator weightOfPair) {
    this.matrix = matrix;
    this.weightOfPair = weightOfPair;
    readers = new ReadersByObject(matrix, IntStream.range(0, vertices).toArray());
    weight = new double[vertices];
  }

  MinCutGrouper graph(double[] vertexWeights) {
    MinCutGrouper graph = new MinCutGrouper(vertexWeights);
    for (int vertex = 0; vertex < vertexWeights.length; vertex++) {
      Edges edges = heaviestOf(vertex);
      for (int i = 0; i < edges.neighbours().length; i++) {
        graph.addEdge(edges.weights()[i], vertex, edges.neighbours()[i]);
      }
    }
    return graph;
  }

  /** Returns the vertex's heaviest edges, the heaviest first. */
  Edges heaviestOf(int vertex) {
    IntArrayList neighbours = new IntArrayList();
    for (int entry = matrix.firstEntry(vertex); entry < matrix.firstEntry(vertex + 1); entry++) {
      int count = readers.count(matrix.object(entry));
      int stride = Math.ceilDiv(count, READERS_JOINED);
      for (int i = entry % stride; i < count; i += stride) {
        int position = readers.first(matrix.object(entry)) + i;
        int other = readers.request(position);
        if (other != vertex) {
          if (weight[other] == 0) {
            neighbours.add(other);
          }
          weight[other] +=
              stride * weightOfPair.applyAsDouble(matrix.reads(entry), readers.reads(position));
        }
      }
    }
    int[] all = neighbours.toIntArray();
    IntArrays.stableSort(all, (a, b) -> Double.compare(weight[b], weight[a]));
    int[] kept = IntArrays.trim(all, EDGES_KEPT);
    Edges edges = new Edges(kept, IntStream.of(kept).mapToDouble(other -> weight[other]).toArray());
    IntStream.of(all).forEach(other -> weight[other] = 0);
    return edges;
  }
}
