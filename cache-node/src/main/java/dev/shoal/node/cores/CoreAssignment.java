package dev.shoal.node.cores;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Spreads work over cores by Graham's longest-processing-time-first scheduling. A load is a
 * fraction of one core. Nothing moves while the cores are nearly even, or if moving would gain
 * little.
 */
final class CoreAssignment {
  /**
   * A partition or a connection, with its load, its current core and the cores that it may move to.
   */
  record Work(double load, int core, IntPredicate mayRunOn) {}

  /** Nothing moves while the busiest core's load is below this, however uneven the cores are. */
  private static final double MIN_LOAD_TO_MOVE = 0.2;

  /** Work moves only if that divides the busiest core's load by at least this factor. */
  private static final double MIN_GAIN_FACTOR = 1.1;

  /**
   * A piece of work stays on its core if that keeps the core's load within this factor of the mean.
   */
  private static final double MAX_FACTOR_OVER_MEAN = 1.03;

  private CoreAssignment() {}

  /**
   * Returns the core for each piece of work.
   *
   * @param fixed for each core, the load that cannot be moved
   */
  static int[] assign(double[] fixed, List<Work> work) {
    int[] present = work.stream().mapToInt(Work::core).toArray();
    double[] before = fixed.clone();
    work.forEach(piece -> before[piece.core()] += piece.load());
    double mean = Arrays.stream(before).average().orElseThrow();
    if (max(before) < Math.max(MIN_LOAD_TO_MOVE, mean * MIN_GAIN_FACTOR)) {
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
          piece.load() == 0 || after[piece.core()] + piece.load() <= mean * MAX_FACTOR_OVER_MEAN;
      next[i] = stays ? piece.core() : -1;
      after[piece.core()] += stays ? piece.load() : 0;
    }
    for (int i : longestFirst) {
      if (next[i] < 0) {
        next[i] = idlest(after, work.get(i));
        after[next[i]] += work.get(i).load();
      }
    }
    return max(after) * MIN_GAIN_FACTOR <= max(before) ? next : present;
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
