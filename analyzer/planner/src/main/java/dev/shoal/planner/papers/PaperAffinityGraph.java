package dev.shoal.planner.papers;

import dev.shoal.planner.model.ReadersByObject;
import dev.shoal.planner.model.Workload;

/**
 * The graph of Asad's sections 3.2.2 and 3.2.3. It joins two request types that read the same
 * object, and that object adds both ends' reads of it to their edge (equation 3.3). A vertex weighs
 * its reads. Given the {@linkplain GroupingSteps#transpose transposed} workload, it is the graph of
 * objects that the same request type reads.
 *
 * <p>If an object has more than {@link #MAX_CLIQUE_NEIGHBOURS} readers, each is joined to only
 * about that many of the others, by edges that are heavier to make up for it.
 */
final class PaperAffinityGraph implements ImplicitGraph {
  private final Workload workload;
  private final ReadersByObject readers;
  private final boolean dividesByReaders;

  private PaperAffinityGraph(Workload workload, boolean dividesByReaders) {
    this.workload = workload;
    this.dividesByReaders = dividesByReaders;
    readers = GroupingSteps.readersOf(workload);
  }

  static PaperAffinityGraph of(Workload workload) {
    return new PaperAffinityGraph(workload, false);
  }

  /**
   * The usual stand-in for a hypergraph when it is clustered, in which an object with many readers
   * counts for little between any two of them.
   */
  static PaperAffinityGraph ofHyperedges(Workload workload) {
    return new PaperAffinityGraph(workload, true);
  }

  @Override
  public int vertices() {
    return workload.requests();
  }

  @Override
  public double weight(int vertex) {
    return workload.load(vertex);
  }

  @Override
  public void forEachEdge(int vertex, EdgeVisitor visitor) {
    for (int entry = workload.firstEntry(vertex);
        entry < workload.firstEntry(vertex + 1);
        entry++) {
      int first = readers.first(workload.object(entry));
      int count = readers.count(workload.object(entry));
      int stride = Math.ceilDiv(count, MAX_CLIQUE_NEIGHBOURS);
      double scale = dividesByReaders ? (double) stride / count : stride;
      for (int position = first + entry % stride; position < first + count; position += stride) {
        if (readers.request(position) != vertex) {
          visitor.visit(
              readers.request(position), scale * (workload.reads(entry) + readers.reads(position)));
        }
      }
    }
  }
}
