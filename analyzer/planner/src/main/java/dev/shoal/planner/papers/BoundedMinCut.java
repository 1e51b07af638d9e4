package dev.shoal.planner.papers;

import dev.shoal.planner.grouping.MinCutGrouper;
import dev.shoal.planner.grouping.RequestTypeGrouper;
import dev.shoal.planner.model.Workload;
import java.util.Arrays;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Cuts a graph or hypergraph of any size into parts of even weight, in bounded memory. It stands
 * where the papers call a partitioning library on the whole graph.
 *
 * <p>{@link MinCutGrouper} needs memory for each edge in each part. So a large input is first
 * clustered down to a few thousand vertices, and only its heaviest edges are handed over. The cut
 * of a graph is then refined on all its vertices and edges. That of a hypergraph is not.
 */
final class BoundedMinCut {
  private static final long SEED = 1;
  private static final int MAX_EDGES = 100_000;
  private static final int MAX_EDGE_PART_PAIRS = 1_600_000;
  private static final int MAX_PINS = 300_000;

  /** Clustering goes on until there is room for this many edges of each vertex. */
  private static final int MIN_EDGES_PER_VERTEX = 16;

  /** With fewer clusters than this in a part, the parts could not be made even. */
  private static final int MIN_CLUSTERS_PER_PART = 16;

  /** A cluster may weigh this multiple of the mean that is aimed for, as most do not fill up. */
  private static final int MAX_CLUSTER_WEIGHT_FACTOR = 4;

  private static final int MAX_CLUSTERING_STEPS = 6;

  /** Clustering stops once a step leaves more than this share of the vertices. */
  private static final double MAX_REMAINING_SHARE = 0.9;

  private static final int MAX_REFINING_PASSES = 3;

  @SuppressWarnings("ArrayRecordComponent") // Never compared, and never shared.
  private record Edge(double weight, int[] pins) {}

  private final int parts;
  private final int maxEdges;
  private final ClusteredGraph clusters;
  private final PriorityQueue<Edge> lightestFirst =
      new PriorityQueue<>(Comparator.comparingDouble(edge -> edge.weight() / edge.pins().length));
  private int pins;

  private BoundedMinCut(ImplicitGraph graph, int parts) {
    this.parts = parts;
    maxEdges = Math.clamp(MAX_EDGE_PART_PAIRS / parts, MIN_EDGES_PER_VERTEX, MAX_EDGES);
    clusters = clustered(graph, parts, maxEdges / MIN_EDGES_PER_VERTEX);
  }

  /** Returns each vertex's part. */
  static int[] ofGraph(ImplicitGraph graph, int parts) {
    BoundedMinCut cut = new BoundedMinCut(graph, parts);
    int vertices = cut.clusters.vertices();
    int edgesPerVertex = Math.ceilDiv(cut.maxEdges, Math.max(1, vertices));
    SparseSums edges = new SparseSums(vertices);
    for (int vertex = 0; vertex < vertices; vertex++) {
      cut.clusters.forEachEdge(vertex, edges::add);
      int[] neighbours = edges.largestFirst();
      for (int i = 0; i < Math.min(neighbours.length, edgesPerVertex); i++) {
        cut.offer(edges.get(neighbours[i]), vertex, neighbours[i]);
      }
      edges.clear();
    }
    int[] partOf = cut.solve();
    refine(graph, partOf, parts);
    return partOf;
  }

  /**
   * Returns each vertex's part.
   *
   * @param byVertex a workload in which each request type is a vertex that weighs its reads, and
   *     each object is an edge over its readers
   * @param byEdge the transpose of {@code byVertex}
   */
  static int[] ofHypergraph(
      Workload byVertex, Workload byEdge, IntToDoubleFunction edgeWeight, int parts) {
    BoundedMinCut cut = new BoundedMinCut(PaperAffinityGraph.ofHyperedges(byVertex), parts);
    for (int edge = 0; edge < byEdge.requests(); edge++) {
      IntStream vertices = IntStream.of(GroupingSteps.objectsOf(byEdge, edge));
      cut.offer(
          edgeWeight.applyAsDouble(edge),
          vertices.map(cut.clusters::clusterOf).distinct().toArray());
    }
    return cut.solve();
  }

  /** Moves each vertex to the part with most of its edges' weight, if that part has room for it. */
  static void refine(ImplicitGraph graph, int[] partOf, int parts) {
    double maxLoad = RequestTypeGrouper.LOAD_LIMIT * graph.totalWeight() / parts;
    double[] loads = new double[parts];
    for (int vertex = 0; vertex < partOf.length; vertex++) {
      loads[partOf[vertex]] += graph.weight(vertex);
    }
    SparseSums pull = new SparseSums(parts);
    boolean moved = true;
    for (int pass = 0; pass < MAX_REFINING_PASSES && moved; pass++) {
      moved = false;
      for (int vertex = 0; vertex < partOf.length; vertex++) {
        double weight = graph.weight(vertex);
        graph.forEachEdge(vertex, (neighbour, edge) -> pull.add(partOf[neighbour], edge));
        int best = pull.largest(part -> loads[part] + weight <= maxLoad);
        if (best != SparseSums.NONE && pull.get(best) > pull.get(partOf[vertex])) {
          loads[partOf[vertex]] -= weight;
          loads[best] += weight;
          partOf[vertex] = best;
          moved = true;
        }
        pull.clear();
      }
    }
  }

  private static ClusteredGraph clustered(ImplicitGraph graph, int parts, int maxVertices) {
    double maxWeight =
        graph.totalWeight()
            / Math.max(maxVertices / MAX_CLUSTER_WEIGHT_FACTOR, MIN_CLUSTERS_PER_PART * parts);
    ClusteredGraph clusters = ClusteredGraph.unclustered(graph);
    for (int step = 0; step < MAX_CLUSTERING_STEPS && clusters.vertices() > maxVertices; step++) {
      int before = clusters.vertices();
      clusters = clusters.coarser(maxWeight);
      if (clusters.vertices() > MAX_REMAINING_SHARE * before) {
        break;
      }
    }
    return clusters;
  }

  /** Adds an edge between clusters, and drops the lightest edges that exceed the limits. */
  private void offer(double weight, int... edgePins) {
    if (edgePins.length > 1) {
      lightestFirst.add(new Edge(weight, edgePins));
      pins += edgePins.length;
      while (lightestFirst.size() > maxEdges || pins > MAX_PINS) {
        pins -= lightestFirst.remove().pins().length;
      }
    }
  }

  private int[] solve() {
    double[] weights = new double[clusters.vertices()];
    Arrays.setAll(weights, clusters::weight);
    MinCutGrouper grouper = new MinCutGrouper(weights);
    while (!lightestFirst.isEmpty()) {
      Edge edge = lightestFirst.remove();
      grouper.addEdge(edge.weight(), edge.pins());
    }
    return clusters.project(grouper.cut(parts, RequestTypeGrouper.LOAD_LIMIT, SEED));
  }
}
