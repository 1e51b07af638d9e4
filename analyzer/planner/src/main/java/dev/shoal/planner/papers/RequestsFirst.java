package dev.shoal.planner.papers;

import dev.shoal.planner.grouping.Hypergraph;
import dev.shoal.planner.model.Problem;
import dev.shoal.planner.model.Routes;
import dev.shoal.planner.model.Workload;
import it.unimi.dsi.fastutil.ints.IntArrayList;

/** Asad's strategies that partition the request types, each weighing its reads (3.2.3). */
public final class RequestsFirst {
  private RequestsFirst() {}

  /** An edge weighs both ends' reads of the objects that they share. */
  public static Routes graph(Problem problem) {
    Workload workload = problem.workload();
    int[] groupOf = Groups.cut(affinity(workload).graph(Groups.loads(workload)), problem);
    return Groups.routes(workload, request -> groupOf[request]);
  }

  /** Each object is an edge over its readers, and weighs its reads. */
  public static Routes hypergraph(Problem problem) {
    Workload workload = problem.workload();
    Workload byObject = Groups.transpose(workload);
    Hypergraph graph = new Hypergraph(Groups.loads(workload));
    for (int object = 0; object < workload.objects(); object++) {
      graph.addEdge(byObject.load(object), Groups.objectsOf(byObject, object));
    }
    int[] groupOf = Groups.cut(graph, problem);
    return Groups.routes(workload, request -> groupOf[request]);
  }

  /** Walks the graph from the busiest request type, and fills one group after another. */
  public static Routes breadthFirst(Problem problem) {
    Workload workload = problem.workload();
    int[] groupOf = new int[workload.requests()];
    double filled = 0;
    for (int request : walk(workload)) {
      double middle = (filled + workload.load(request) / 2) / workload.reads();
      groupOf[request] = Math.min(problem.nodes() - 1, (int) (middle * problem.nodes()));
      filled += workload.load(request);
    }
    return Groups.routes(workload, request -> groupOf[request]);
  }

  private static int[] walk(Workload workload) {
    Affinity affinity = affinity(workload);
    IntArrayList order = new IntArrayList();
    boolean[] seen = new boolean[workload.requests()];
    int next = 0;
    for (int root : Groups.busiestFirst(workload)) {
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

  private static Affinity affinity(Workload workload) {
    return new Affinity(workload, workload.requests(), Double::sum);
  }
}
