package dev.shoal.bench.planning;

import dev.shoal.planner.grouping.MinCutGrouper;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;

/**
 * Bisects the hypergraphs of the ISPD98 circuit benchmarks, with 48% to 52% of the cells on each
 * side, and compares the cuts with the best published ones.
 */
final class CircuitCutBenchmark {
  private static final int[] BEST_PUBLISHED = {203, 326, 963, 592, 1728};
  private static final double LOAD_LIMIT = 1.04;

  private CircuitCutBenchmark() {}

  static void run(DataFolder data) throws IOException {
    double excess = 0;
    System.out.println("circuit   cut  best published   over  larger side");
    for (int circuit = 1; circuit <= BEST_PUBLISHED.length; circuit++) {
      List<int[]> rows =
          data.lines("ibm0" + circuit + ".hgr.gz").stream()
              .filter(line -> !line.isEmpty())
              .map(CircuitCutBenchmark::numbers)
              .toList();
      List<int[]> nets =
          rows.stream()
              .skip(1)
              .limit(rows.getFirst()[0])
              .map(net -> Arrays.stream(net).map(cell -> cell - 1).distinct().toArray())
              .toList();
      int[] side = cut(rows.getFirst()[1], nets);
      long cut =
          nets.stream()
              .filter(net -> Arrays.stream(net).anyMatch(cell -> side[cell] != side[net[0]]))
              .count();
      double over = (double) cut / BEST_PUBLISHED[circuit - 1] - 1;
      double share = Arrays.stream(side).average().orElseThrow();
      System.out.printf(
          "ibm0%d   %5d  %14d  %4.1f%%  %10.1f%%%n",
          circuit, cut, BEST_PUBLISHED[circuit - 1], 100 * over, 100 * Math.max(share, 1 - share));
      excess += over / BEST_PUBLISHED.length;
    }
    System.out.printf("mean: %.1f%% over the best published%n", 100 * excess);
  }

  private static int[] cut(int cells, List<int[]> nets) {
    double[] weights = new double[cells];
    Arrays.fill(weights, 1);
    MinCutGrouper graph = new MinCutGrouper(weights);
    nets.forEach(net -> graph.addEdge(1, net));
    return graph.cut(2, LOAD_LIMIT, 1);
  }

  private static int[] numbers(String line) {
    return Arrays.stream(line.split("\\s+", -1)).mapToInt(Integer::parseInt).toArray();
  }
}
