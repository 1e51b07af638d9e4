package dev.shoal.planner.papers;

import dev.shoal.planner.grouping.Hypergraph;
import dev.shoal.planner.model.Problem;
import dev.shoal.planner.model.Routes;
import dev.shoal.planner.model.Workload;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.IntStream;

/**
 * Asad's strategies that partition the objects, each weighing its reads, and then send each request
 * type to the group that it reads most (3.2.2).
 */
public final class ObjectsFirst {
  private ObjectsFirst() {}

  /** An edge weighs the reads of both objects by the request types that read both. */
  public static Routes graph(Problem problem) {
    return byGraph(problem, Double::sum);
  }

  /** An edge weighs the requests that read both objects, of which counts give an upper bound. */
  public static Routes schism(Problem problem) {
    return byGraph(problem, Math::min);
  }

  /** Each request type is an edge over its objects, and weighs as often as it ran. */
  public static Routes hypergraph(Problem problem) {
    Workload workload = problem.workload();
    Hypergraph graph = new Hypergraph(Groups.loads(Groups.transpose(workload)));
    for (int request = 0; request < workload.requests(); request++) {
      double runs =
          IntStream.range(workload.firstPin(request), workload.firstPin(request + 1))
              .mapToDouble(workload::reads)
              .max()
              .orElse(0);
      graph.addEdge(runs, Groups.objectsOf(workload, request));
    }
    return follow(graph, problem);
  }

  private static Routes byGraph(Problem problem, DoubleBinaryOperator weightOfPair) {
    Workload byObject = Groups.transpose(problem.workload());
    Affinity affinity = new Affinity(byObject, byObject.requests(), weightOfPair);
    return follow(affinity.graph(Groups.loads(byObject)), problem);
  }

  private static Routes follow(Hypergraph objects, Problem problem) {
    Workload workload = problem.workload();
    int[] groupOf = Groups.cut(objects, problem);
    return Groups.routes(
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
