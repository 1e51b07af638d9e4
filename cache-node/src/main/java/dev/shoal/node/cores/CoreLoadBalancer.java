package dev.shoal.node.cores;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Spreads work over cores by longest-processing-time scheduling. Loads are shares of one core.
 * Within a dead band, and where it would gain little, nothing moves.
 */
final class CoreLoadBalancer {
  /** A partition or a connection, and the cores that it may move to. */
  record Work(double load, int core, IntPredicate mayRunOn) {}

  /** Below this the busiest core has time to spare, however uneven the cores are. */
  private static final double BUSY = 0.2;

  /** The busiest core must be relieved by this much, and so be that far above the mean. */
  private static final double DEAD_BAND = 1.1;

  /** Work stays where it is while that keeps its core this close to the mean. */
  private static final double CLOSE_ENOUGH = 1.03;

  private CoreLoadBalancer() {}

  /**
   * Returns the core for each piece of work.
   *
   * @param fixed each core's load that cannot move
   */
  static int[] assign(double[] fixed, List<Work> work) {
    int[] present = work.stream().mapToInt(Work::core).toArray();
    double[] before = fixed.clone();
    work.forEach(piece -> before[piece.core()] += piece.load());
    double mean = Arrays.stream(before).average().orElseThrow();
    if (max(before) < Math.max(BUSY, mean * DEAD_BAND)) {
      return present;
    }

    List<Integer> longestFirst =
        IntStream.range(0, work.size())
            .boxed()
            .sorted(Comparator.comparingDouble(i -> -work.get(i).load()))
            .toList();
    double[] after = fixed.clone();
    int[] next = new int[work.size()];
    for (int i : longestFirst) {
      Work piece = work.get(i);
      boolean stays =
          piece.load() == 0 || after[piece.core()] + piece.load() <= mean * CLOSE_ENOUGH;
      next[i] = stays ? piece.core() : -1;
      after[piece.core()] += stays ? piece.load() : 0;
    }
    for (int i : longestFirst) {
      if (next[i] < 0) {
        next[i] = idlest(after, work.get(i));
        after[next[i]] += work.get(i).load();
      }
    }
    return max(after) * DEAD_BAND <= max(before) ? next : present;
  }

  private static int idlest(double[] loads, Work piece) {
    int idlest = piece.core();
    for (int core = 0; core < loads.length; core++) {
      if (loads[core] < loads[idlest] && piece.mayRunOn().test(core)) {
        idlest = core;
      }
    }
    return idlest;
  }

  private static double max(double[] loads) {
    return Arrays.stream(loads).max().orElseThrow();
  }
}
