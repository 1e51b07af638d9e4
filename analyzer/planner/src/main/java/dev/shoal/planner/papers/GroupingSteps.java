package dev.shoal.planner.papers;

import dev.shoal.planner.model.ReadersByObject;
import dev.shoal.planner.model.RouteTable;
import dev.shoal.planner.model.Workload;
import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/** Steps that the papers' strategies have in common. */
final class GroupingSteps {
  private GroupingSteps() {}

  /**
   * Routes each request type that reads anything to the one group that {@code groupOf} gives it.
   */
  static RouteTable routes(Workload workload, IntUnaryOperator groupOf) {
    RouteTable routes = new RouteTable(workload.requests());
    reading(workload)
        .forEach(request -> routes.set(request, new int[] {groupOf.applyAsInt(request)}, 1));
    return routes;
  }

  /** The request types that read anything, in descending order of how often they ran. */
  static int[] mostPopularFirst(Workload workload) {
    double[] runs =
        IntStream.range(0, workload.requests()).mapToDouble(each -> runs(workload, each)).toArray();
    int[] requests = reading(workload).toArray();
    IntArrays.stableSort(requests, (a, b) -> Double.compare(runs[b], runs[a]));
    return requests;
  }

  /**
   * How often a request type ran. Only reads are sampled, so those of its most read object stand in
   * for that.
   */
  static double runs(Workload workload, int request) {
    return IntStream.range(workload.firstEntry(request), workload.firstEntry(request + 1))
        .mapToDouble(workload::reads)
        .max()
        .orElse(0);
  }

  static int[] objectsOf(Workload workload, int request) {
    return IntStream.range(workload.firstEntry(request), workload.firstEntry(request + 1))
        .map(workload::object)
        .toArray();
  }

  static ReadersByObject readersOf(Workload workload) {
    return new ReadersByObject(workload, IntStream.range(0, workload.requests()).toArray());
  }

  /** The workload with its sides exchanged: each object reads the request types that read it. */
  static Workload transpose(Workload workload) {
    ReadersByObject readers = readersOf(workload);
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

  /** The first index that has the smallest value. */
  static int smallest(double[] values) {
    int best = 0;
    for (int i = 1; i < values.length; i++) {
      best = values[i] < values[best] ? i : best;
    }
    return best;
  }

  private static IntStream reading(Workload workload) {
    return IntStream.range(0, workload.requests()).filter(each -> workload.load(each) > 0);
  }
}
