package dev.shoal.planner.papers;

import dev.shoal.planner.grouping.HypergraphCutter;
import dev.shoal.planner.model.PlanningProblem;
import dev.shoal.planner.model.RouteTable;
import dev.shoal.planner.model.Workload;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.IntStream;

/**
 * Asad's strategies that partition the objects, each weighing its reads, and then send each request
 * type to the group that it reads most (3.2.2).
 */
public final class ObjectsFirstStrategies {
  private ObjectsFirstStrategies() {}

  /** An edge weighs the reads of both objects by the request types that read both. */
  public static RouteTable graph(PlanningProblem problem) {
    return byGraph(problem, Double::sum);
  }

  /** An edge weighs the requests that read both objects, of which counts give an upper bound. */
  public static RouteTable schism(PlanningProblem problem) {
    return byGraph(problem, Math::min);
  }

  /** Each request type is an edge over its objects, and weighs as often as it ran. */
  public static RouteTable hypergraph(PlanningProblem problem) {
    Workload workload = problem.workload();
    HypergraphCutter graph =
        new HypergraphCutter(GroupingSteps.loads(GroupingSteps.transpose(workload)));
    for (int request = 0; request < workload.requests(); request++) {
      double runs =
          IntStream.range(workload.firstPin(request), workload.firstPin(request + 1))
              .mapToDouble(workload::reads)
              .max()
              .orElse(0);
      graph.addEdge(runs, GroupingSteps.objectsOf(workload, request));
    }
    return follow(graph, problem);
  }

  private static RouteTable byGraph(PlanningProblem problem, DoubleBinaryOperator weightOfPair) {
    Workload byObject = GroupingSteps.transpose(problem.workload());
    AffinityGraph affinity = new AffinityGraph(byObject, byObject.requests(), weightOfPair);
    return follow(affinity.graph(GroupingSteps.loads(byObject)), problem);
  }

  private static RouteTable follow(HypergraphCutter objects, PlanningProblem problem) {
    Workload workload = problem.workload();
    int[] groupOf = GroupingSteps.cut(objects, problem);
    return GroupingSteps.routes(
        workload,
        request -> {
          double[] reads = new double[problem.nodes()];
          int best = 0;
          for (int pin = workload.firstPin(request); pin < workload.firstPin(request + 1); pin++) {
            int group = groupOf[workload.object(pin)];
            reads[group] += workload.reads(pin);
            best = reads[group] > reads[best] ? group : best;
          }
          return best;
        });
  }
}
