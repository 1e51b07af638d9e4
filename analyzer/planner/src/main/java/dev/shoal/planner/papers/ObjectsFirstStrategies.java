package dev.shoal.planner.papers;

import dev.shoal.planner.grouping.MinCutGrouper;
import dev.shoal.planner.model.PlanningProblem;
import dev.shoal.planner.model.RouteTable;
import dev.shoal.planner.model.Workload;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.IntStream;

/**
 * The strategies that partition the objects, each weighted by its reads, and then send each request
 * type to the group that it reads most. They are from section 3.2.2 of Asad's thesis.
 */
public final class ObjectsFirstStrategies {
  private ObjectsFirstStrategies() {}

  /**
   * Cuts a graph of objects. An edge's weight is the reads of both objects by the request types
   * that read both.
   */
  public static RouteTable graph(PlanningProblem problem) {
    return byGraph(problem, Double::sum);
  }

  /**
   * Cuts the graph of Curino, Jones, Zhang and Madden, <i>Schism: a Workload-Driven Approach to
   * Database Replication and Partitioning</i> (VLDB 2010). An edge's weight is the number of
   * requests that read both objects. Only counts are sampled, so the smaller of the two counts
   * stands in for it.
   */
  public static RouteTable schism(PlanningProblem problem) {
    return byGraph(problem, Math::min);
  }

  /**
   * Cuts a hypergraph in which each request type is an edge over its objects, weighted by how often
   * it ran.
   */
  public static RouteTable hypergraph(PlanningProblem problem) {
    Workload workload = problem.workload();
    MinCutGrouper graph = new MinCutGrouper(GroupingSteps.loads(GroupingSteps.transpose(workload)));
    for (int request = 0; request < workload.requests(); request++) {
      double runs =
          IntStream.range(workload.firstEntry(request), workload.firstEntry(request + 1))
              .mapToDouble(workload::reads)
              .max()
              .orElse(0);
      graph.addEdge(runs, GroupingSteps.objectsOf(workload, request));
    }
    return follow(graph, problem);
  }

  private static RouteTable byGraph(PlanningProblem problem, DoubleBinaryOperator weightOfPair) {
    Workload byObject = GroupingSteps.transpose(problem.workload());
    PaperAffinityGraph affinity =
        new PaperAffinityGraph(byObject, byObject.requests(), weightOfPair);
    return follow(affinity.graph(GroupingSteps.loads(byObject)), problem);
  }

  private static RouteTable follow(MinCutGrouper objects, PlanningProblem problem) {
    Workload workload = problem.workload();
    int[] groupOf = GroupingSteps.cut(objects, problem);
    return GroupingSteps.routes(
        workload,
        request -> {
          double[] reads = new double[problem.nodes()];
          int best = 0;
          for (int entry = workload.firstEntry(request);
              entry < workload.firstEntry(request + 1);
              entry++) {
            int group = groupOf[workload.object(entry)];
            reads[group] += workload.reads(entry);
            best = reads[group] > reads[best] ? group : best;
          }
          return best;
        });
  }
}
