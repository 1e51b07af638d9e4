package dev.shoal.planner.papers;

import dev.shoal.planner.grouping.MinCutGrouper;
import dev.shoal.planner.grouping.RequestTypeGrouper;
import dev.shoal.planner.model.PlanningProblem;
import dev.shoal.planner.model.ReadersByObject;
import dev.shoal.planner.model.RouteTable;
import dev.shoal.planner.model.Workload;
import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/** Steps that the papers' strategies have in common. */
final class GroupingSteps {
  private static final long SEED = 1;

  private GroupingSteps() {}

  static int[] cut(MinCutGrouper graph, PlanningProblem problem) {
    return graph.cut(problem.nodes(), RequestTypeGrouper.LOAD_LIMIT, SEED);
  }

  /**
   * Routes each request type that reads anything to the one group that {@code groupOf} gives it.
   */
  static RouteTable routes(Workload workload, IntUnaryOperator groupOf) {
    RouteTable routes = new RouteTable(workload.requests());
    for (int request : busiestFirst(workload)) {
      routes.set(request, new int[] {groupOf.applyAsInt(request)}, 1);
    }
    return routes;
  }

  /** The request types that read anything, in descending order of their reads. */
  static int[] busiestFirst(Workload workload) {
    int[] requests =
        IntStream.range(0, workload.requests()).filter(each -> workload.load(each) > 0).toArray();
    IntArrays.stableSort(requests, (a, b) -> Double.compare(workload.load(b), workload.load(a)));
    return requests;
  }

  static double[] loads(Workload workload) {
    return IntStream.range(0, workload.requests()).mapToDouble(workload::load).toArray();
  }

  static int[] objectsOf(Workload workload, int request) {
    return IntStream.range(workload.firstEntry(request), workload.firstEntry(request + 1))
        .map(workload::object)
        .toArray();
  }

  /** The workload with its sides exchanged: each object reads the request types that read it. */
  static Workload transpose(Workload workload) {
    ReadersByObject readers =
        new ReadersByObject(workload, IntStream.range(0, workload.requests()).toArray());
    Workload.Builder transposed = Workload.builder();
    IntStream.range(0, workload.requests()).forEach(_ -> transposed.addObject(1, 0));
    for (int object = 0; object < workload.objects(); object++) {
      for (int position = readers.first(object); position < readers.first(object + 1); position++) {
        transposed.read(readers.request(position), readers.reads(position));
      }
      transposed.endRequest();
    }
    return transposed.build();
  }
}
