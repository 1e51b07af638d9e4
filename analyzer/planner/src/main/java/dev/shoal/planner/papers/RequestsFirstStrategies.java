package dev.shoal.planner.papers;

import dev.shoal.planner.grouping.RequestTypeGrouper;
import dev.shoal.planner.model.Plan;
import dev.shoal.planner.model.PlanningProblem;
import dev.shoal.planner.model.ReadersByObject;
import dev.shoal.planner.model.Workload;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.stream.IntStream;

/**
 * The strategies that partition the request types, each weighted by its reads, and then put each
 * object in the group that reads it most. They are from section 3.2.3 of Asad's thesis. {@link
 * BoundedMinCut} and {@link PaperCopyPlacer} say where the bounds on memory and on a node's room
 * depart from the thesis.
 */
public final class RequestsFirstStrategies {
  private RequestsFirstStrategies() {}

  /**
   * Req-GP, which cuts a graph of request types. An edge's weight is both ends' reads of the
   * objects that they share.
   */
  public static Plan graph(PlanningProblem problem) {
    return withCopies(
        BoundedMinCut.ofGraph(PaperAffinityGraph.of(problem.workload()), problem.nodes()), problem);
  }

  /**
   * Req-HgP, which cuts a hypergraph in which each object is an edge over its readers, weighted by
   * its reads.
   */
  public static Plan hypergraph(PlanningProblem problem) {
    Workload byObject = GroupingSteps.transpose(problem.workload());
    return withCopies(
        BoundedMinCut.ofHypergraph(problem.workload(), byObject, byObject::load, problem.nodes()),
        problem);
  }

  /**
   * Heur, which searches the graph breadth first from the most popular request type, ignoring the
   * edges' weights, and packs the request types into groups in that order. Each takes the first
   * group that is below the mean load and would stay within the load limit, or else the lightest.
   */
  public static Plan breadthFirst(PlanningProblem problem) {
    Workload workload = problem.workload();
    double mean = workload.reads() / problem.nodes();
    double[] loads = new double[problem.nodes()];
    int[] groupOf = new int[workload.requests()];
    for (int request : breadthFirstOrder(workload)) {
      double maxLoadBefore = RequestTypeGrouper.LOAD_LIMIT * mean - workload.load(request);
      groupOf[request] =
          IntStream.range(0, loads.length)
              .filter(group -> loads[group] < mean && loads[group] <= maxLoadBefore)
              .findFirst()
              .orElseGet(() -> GroupingSteps.smallest(loads));
      loads[groupOf[request]] += workload.load(request);
    }
    return withCopies(groupOf, problem);
  }

  /** Lists each object's readers only once, and so follows every edge in linear time. */
  private static int[] breadthFirstOrder(Workload workload) {
    ReadersByObject readers = GroupingSteps.readersOf(workload);
    IntArrayList order = new IntArrayList();
    boolean[] seen = new boolean[workload.requests()];
    boolean[] listed = new boolean[workload.objects()];
    int next = 0;
    for (int root : GroupingSteps.mostPopularFirst(workload)) {
      visit(root, seen, order);
      for (; next < order.size(); next++) {
        for (int object : GroupingSteps.objectsOf(workload, order.getInt(next))) {
          for (int i = 0; !listed[object] && i < readers.count(object); i++) {
            visit(readers.request(readers.first(object) + i), seen, order);
          }
          listed[object] = true;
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

  private static Plan withCopies(int[] groupOf, PlanningProblem problem) {
    return new PaperCopyPlacer(
            problem, GroupingSteps.routes(problem.workload(), request -> groupOf[request]))
        .addFirstCopies()
        .addSpareCopies()
        .evictToFit();
  }
}
