package dev.shoal.planner.papers;

import dev.shoal.planner.grouping.HypergraphCutter;
import dev.shoal.planner.model.ReadMatrix;
import dev.shoal.planner.model.ReadersByObject;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.IntStream;

/**
 * The graph that joins two readers wherever they read the same object. In full it can have the
 * square of their number in edges, so each reader keeps only its heaviest.
 */
final class AffinityGraph {
  private static final int EDGES_KEPT = 24;

  /** An object with more readers joins each to so many of the others, with more weight. */
  private static final int READERS_JOINED = 100;

  @SuppressWarnings("ArrayRecordComponent") // Never compared, and never shared.
  record Edges(int[] neighbours, double[] weights) {}

  private final ReadMatrix pins;
  private final ReadersByObject readers;
  private final DoubleBinaryOperator weightOfPair;
  private final double[] weight;

  /**
   * @param weightOfPair what an object adds to an edge, given each end's reads of it
   */
  AffinityGraph(ReadMatrix pins, int vertices, DoubleBinaryOperator weightOfPair) {
    this.pins = pins;
    this.weightOfPair = weightOfPair;
    readers = new ReadersByObject(pins, IntStream.range(0, vertices).toArray());
    weight = new double[vertices];
  }

  HypergraphCutter graph(double[] vertexWeights) {
    HypergraphCutter graph = new HypergraphCutter(vertexWeights);
    for (int vertex = 0; vertex < vertexWeights.length; vertex++) {
      Edges edges = heaviestOf(vertex);
      for (int i = 0; i < edges.neighbours().length; i++) {
        graph.addEdge(edges.weights()[i], vertex, edges.neighbours()[i]);
      }
    }
    return graph;
  }

  /** Heaviest first. */
  Edges heaviestOf(int vertex) {
    IntArrayList neighbours = new IntArrayList();
    for (int pin = pins.firstPin(vertex); pin < pins.firstPin(vertex + 1); pin++) {
      int count = readers.count(pins.object(pin));
      int stride = Math.ceilDiv(count, READERS_JOINED);
      for (int i = pin % stride; i < count; i += stride) {
        int entry = readers.first(pins.object(pin)) + i;
        int other = readers.request(entry);
        if (other != vertex) {
          if (weight[other] == 0) {
            neighbours.add(other);
          }
          weight[other] +=
              stride * weightOfPair.applyAsDouble(pins.reads(pin), readers.reads(entry));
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
