package dev.shoal.bench.speed;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleSupplier;
import org.HdrHistogram.Histogram;

/**
 * Measures contenders in short alternating rounds, so that other load on the machine affects them
 * all alike.
 */
record InterleavedRounds(int count, Duration length, Duration warmUp) {
  /** A load, and the CPU clock of the processes that are charged for it. */
  record Contender(LoadGenerator load, DoubleSupplier cpuSeconds) {}

  /** Medians over the rounds. */
  record Score(double perCpuSecond, double perSecond) {}

  List<Score> run(Contender... contenders) throws IOException {
    for (Contender contender : contenders) {
      contender.load().run(warmUp);
    }
    return measure(contenders);
  }

  /** Runs the rounds for contenders that are warm already. */
  List<Score> measure(Contender... contenders) throws IOException {
    double[][] perCpuSecond = new double[contenders.length][count];
    double[][] perSecond = new double[contenders.length][count];
    for (int round = 0; round < count; round++) {
      for (int i = 0; i < contenders.length; i++) {
        double cpu = contenders[i].cpuSeconds().getAsDouble();
        long start = System.nanoTime();
        long keys = contenders[i].load().run(length);
        perSecond[i][round] = keys * 1e9 / (System.nanoTime() - start);
        perCpuSecond[i][round] = keys / (contenders[i].cpuSeconds().getAsDouble() - cpu);
      }
    }
    List<Score> scores = new ArrayList<>();
    for (int i = 0; i < contenders.length; i++) {
      scores.add(new Score(median(perCpuSecond[i]), median(perSecond[i])));
    }
    return scores;
  }

  /**
   * Offers each load the same rate, and returns each one's latencies round by round. Calling at a
   * fixed rate runs different code in this process, so half a warm-up comes first.
   */
  List<List<Histogram>> latenciesAt(double perSecond, MemcachedTextLoad... loads)
      throws IOException {
    List<List<Histogram>> latencies = new ArrayList<>();
    for (MemcachedTextLoad load : loads) {
      load.runAt(perSecond, warmUp.dividedBy(2));
      latencies.add(new ArrayList<>());
    }
    for (int round = 0; round < count; round++) {
      for (int i = 0; i < loads.length; i++) {
        latencies.get(i).add(loads[i].runAt(perSecond, length));
      }
    }
    return latencies;
  }

  /** The median over the rounds of a percentile of their latencies, which are in nanoseconds. */
  static double medianMicros(List<Histogram> rounds, double percentile) {
    return median(
        rounds.stream().mapToDouble(it -> it.getValueAtPercentile(percentile) / 1e3).toArray());
  }

  static double median(double[] values) {
    double[] sorted = Arrays.stream(values).sorted().toArray();
    return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
  }
}
