package dev.shoal.planner.grouping;

import dev.shoal.planner.model.CostWeights;
import dev.shoal.planner.model.FleetCapacity;
import dev.shoal.planner.model.Plan;
import dev.shoal.planner.model.PlanningProblem;
import dev.shoal.planner.model.ReadersByObject;
import dev.shoal.planner.model.ReplicationPolicy;
import dev.shoal.planner.model.Workload;
import dev.shoal.planner.placement.ObjectDemand;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * A weighted graph or hypergraph, to be cut into even parts.
 *
 * <p>A cut is a special case of the true cost. Take an edge to be an object that each of its
 * vertices reads as often as it is written, and let room be unlimited: the object then costs its
 * weight for each further part that it reaches.
 */
public final class HypergraphCutter {
  /** The mean weight of a pin after scaling, beside which the least rent is nothing. */
  private static final double PIN_WEIGHT = 1000;

  /** A small graph is searched several times over, since first groupings differ much. */
  private static final int PINS_SEARCHED = 250_000;

  private static final int MOST_SEARCHES = 4;

  private final double[] vertexWeights;

  /** Transposed: its request types are the edges, and its objects the vertices. */
  private final Workload.Builder edges = Workload.builder();

  public HypergraphCutter(double[] vertexWeights) {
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
            ReplicationPolicy.COST_BASED,
            CostWeights.DEFAULT);
    // The search weighs load against cost, so the two must be of a size.
    double totalLoad = Math.max(1, workload.reads());
    double scale = totalLoad / Math.max(Double.MIN_NORMAL, Arrays.stream(vertexWeights).sum());
    ObjectDemand demand = new ObjectDemand(problem, Plan.none(problem).placement(), 0);
    HypergraphLevel level =
        HypergraphLevel.of(
            workload, Arrays.stream(vertexWeights).map(each -> each * scale).toArray(), demand);
    MultilevelPartitioner search =
        new MultilevelPartitioner(
            parts, loadLimit * totalLoad / parts, SearchBudget.THOROUGH, seed);
    return search.bestOf(Math.clamp(PINS_SEARCHED / (1 + level.pins()), 1, MOST_SEARCHES), level);
  }

  private Workload asWorkload() {
    Workload byEdge = edges.build();
    double scale = PIN_WEIGHT * byEdge.pins() / byEdge.reads();
    Workload.Builder workload = Workload.builder();
    for (int edge = 0; edge < byEdge.requests(); edge++) {
      workload.addObject(1, (float) (scale * byEdge.reads(byEdge.firstPin(edge))));
    }
    ReadersByObject edgesOf =
        new ReadersByObject(byEdge, IntStream.range(0, byEdge.requests()).toArray());
    for (int vertex = 0; vertex < vertexWeights.length; vertex++) {
      for (int entry = edgesOf.first(vertex); entry < edgesOf.first(vertex + 1); entry++) {
        workload.read(edgesOf.request(entry), (float) (scale * edgesOf.reads(entry)));
      }
      workload.endRequest();
    }
    return workload.build();
  }
}
