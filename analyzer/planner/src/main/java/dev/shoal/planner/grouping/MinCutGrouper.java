package dev.shoal.planner.grouping;

import dev.shoal.planner.model.CostWeights;
import dev.shoal.planner.model.FleetCapacity;
import dev.shoal.planner.model.Plan;
import dev.shoal.planner.model.PlannedReplication;
import dev.shoal.planner.model.PlanningProblem;
import dev.shoal.planner.model.ReadersByObject;
import dev.shoal.planner.model.Workload;
import dev.shoal.planner.placement.PlacementCostModel;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Partitions a weighted graph or hypergraph into parts of even weight, with the least cut.
 *
 * <p>It uses {@link MultilevelPartitioner}, because a cut is a special case of the fleet's cost.
 * Take an edge to be an object that each of its vertices reads as often as it is written, and let
 * room be unlimited. The object then costs its weight for each part that it reaches beyond the
 * first, which is the usual connectivity metric.
 */
public final class MinCutGrouper {
  /**
   * Weights are scaled to this mean, so that the minimum capacity price is negligible beside them.
   */
  private static final double MEAN_ENTRY_WEIGHT = 1000;

  /**
   * A small graph is searched several times, as often as its entries fit in this budget, because
   * the result depends much on the first grouping.
   */
  private static final int SEARCH_BUDGET_ENTRIES = 250_000;

  private static final int MAX_SEARCHES = 4;

  private final double[] vertexWeights;

  /**
   * The edges, stored as a workload in which each edge is a request type and each vertex an object.
   */
  private final Workload.Builder edges = Workload.builder();

  public MinCutGrouper(double[] vertexWeights) {
    this.vertexWeights = vertexWeights.clone();
    Arrays.stream(vertexWeights).forEach(_ -> edges.addObject(1, 0));
  }

  /** Adds an edge between distinct vertices. */
  public void addEdge(double weight, int... vertices) {
    if (vertices.length > 1 && weight > 0) {
      Arrays.stream(vertices).forEach(vertex -> edges.read(vertex, (float) weight));
      edges.endRequest();
    }
  }

  /**
   * Returns each vertex's part.
   *
   * @param loadLimit the most that a part may weigh, over the mean
   */
  public int[] cut(int parts, double loadLimit, long seed) {
    Workload workload = asWorkload();
    PlanningProblem problem =
        new PlanningProblem(
            workload,
            FleetCapacity.ofItems(parts, FleetCapacity.UNLIMITED),
            PlannedReplication.COST_BASED,
            CostWeights.DEFAULT);
    // The search adds overload to cost, so vertex weights are scaled to the same total as the
    // reads.
    double totalLoad = Math.max(1, workload.reads());
    double scale = totalLoad / Math.max(Double.MIN_NORMAL, Arrays.stream(vertexWeights).sum());
    PlacementCostModel costModel =
        new PlacementCostModel(problem, Plan.none(problem).placement(), 0);
    HypergraphLevel level =
        HypergraphLevel.of(
            workload, Arrays.stream(vertexWeights).map(each -> each * scale).toArray(), costModel);
    MultilevelPartitioner partitioner =
        new MultilevelPartitioner(
            parts, loadLimit * totalLoad / parts, SearchBudget.THOROUGH, seed);
    return partitioner.bestOf(
        Math.clamp(SEARCH_BUDGET_ENTRIES / (1 + level.entries()), 1, MAX_SEARCHES), level);
  }

  private Workload asWorkload() {
    Workload byEdge = edges.build();
    double scale = MEAN_ENTRY_WEIGHT * byEdge.entries() / byEdge.reads();
    Workload.Builder workload = Workload.builder();
    for (int edge = 0; edge < byEdge.requests(); edge++) {
      workload.addObject(1, (float) (scale * byEdge.reads(byEdge.firstEntry(edge))));
    }
    ReadersByObject edgesOf =
        new ReadersByObject(byEdge, IntStream.range(0, byEdge.requests()).toArray());
    for (int vertex = 0; vertex < vertexWeights.length; vertex++) {
      for (int position = edgesOf.first(vertex); position < edgesOf.first(vertex + 1); position++) {
        workload.read(edgesOf.request(position), (float) (scale * edgesOf.reads(position)));
      }
      workload.endRequest();
    }
    return workload.build();
  }
}
