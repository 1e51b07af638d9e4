package dev.shoal.planner.papers;

/**
 * A weighted graph whose edges are computed when they are asked for. The papers' graphs can have a
 * quadratic number of edges, so they are never stored whole.
 */
interface ImplicitGraph {
  /** A clique of more vertices than this is sampled, so that a pass takes linear time. */
  int MAX_CLIQUE_NEIGHBOURS = 100;

  /** Receives the edges of one vertex. */
  @FunctionalInterface
  interface EdgeVisitor {
    void visit(int neighbour, double weight);
  }

  int vertices();

  double weight(int vertex);

  /** Visits the vertex's edges. A neighbour may come several times, and its weights then add up. */
  void forEachEdge(int vertex, EdgeVisitor visitor);

  default double totalWeight() {
    double total = 0;
    for (int vertex = 0; vertex < vertices(); vertex++) {
      total += weight(vertex);
    }
    return total;
  }
}
