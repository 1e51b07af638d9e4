package dev.shoal.planner.papers;

import dev.shoal.planner.grouping.MinCutGrouper;
import dev.shoal.planner.model.PlanningProblem;
import dev.shoal.planner.model.RouteTable;
import dev.shoal.planner.model.Workload;
import it.unimi.dsi.fastutil.ints.IntArrayList;

/**
 * The strategies that partition the request types, each weighted by its reads. They are from
 * section 3.2.3 of Asad's thesis.
 */
public final class RequestsFirstStrategies {
  private RequestsFirstStrategies() {}

  /**
   * Cuts a graph of request types. An edge's weight is both ends' reads of the objects that they
   * share.
   */
  public static RouteTable graph(PlanningProblem problem) {
    Workload workload = problem.workload();
    int[] groupOf =
        GroupingSteps.cut(affinity(workload).graph(GroupingSteps.loads(workload)), problem);
    return GroupingSteps.routes(workload, request -> groupOf[request]);
  }

  /** Cuts a hypergraph in which each object is an edge over its readers, weighted by its reads. */
  public static RouteTable hypergraph(PlanningProblem problem) {
    Workload workload = problem.workload();
    Workload byObject = GroupingSteps.transpose(workload);
    MinCutGrouper graph = new MinCutGrouper(GroupingSteps.loads(workload));
    for (int object = 0; object < workload.objects(); object++) {
      graph.addEdge(byObject.load(object), GroupingSteps.objectsOf(byObject, object));
    }
    int[] groupOf = GroupingSteps.cut(graph, problem);
    return GroupingSteps.routes(workload, request -> groupOf[request]);
  }

  /**
   * Searches the graph breadth first from the busiest request type, and fills one group after
   * another in that order.
   */
  public static RouteTable breadthFirst(PlanningProblem problem) {
    Workload workload = problem.workload();
    int[] groupOf = new int[workload.requests()];
    double filled = 0;
    for (int request : walk(workload)) {
      double middle = (filled + workload.load(request) / 2) / workload.reads();
      groupOf[request] = Math.min(problem.nodes() - 1, (int) (middle * problem.nodes()));
      filled += workload.load(request);
    }
    return GroupingSteps.routes(workload, request -> groupOf[request]);
  }

  private static int[] walk(Workload workload) {
    PaperAffinityGraph affinity = affinity(workload);
    IntArrayList order = new IntArrayList();
    boolean[] seen = new boolean[workload.requests()];
    int next = 0;
    for (int root : GroupingSteps.busiestFirst(workload)) {
      visit(root, seen, order);
      for (; next < order.size(); next++) {
        for (int neighbour : affinity.heaviestOf(order.getInt(next)).neighbours()) {
          visit(neighbour, seen, order);
        }
      }
    }
    return order.toIntArray();
  }

  private static void visit(int request, boolean[] seen, IntArrayList order) {
    if (!seen[request]) {
      seen[request] = true;
      order.add(request);
    }
  }

  private static PaperAffinityGraph affinity(Workload workload) {
    return new PaperAffinityGraph(workload, workload.requests(), Double::sum);
  }
}
