package dev.shoal.node.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.fleet.v1.Consistency;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * Runs one {@link SimulationRun} for each of some fixed seeds and some fresh ones. {@code
 * -Dshoal.histories=N} runs more fresh ones in each mode, and {@code -Dshoal.seed=S} starts them
 * from the seed that a failure printed.
 */
final class SeededSimulationRuns {
  private static final int FIXED_HISTORIES = 10;
  private static final int FRESH_HISTORIES = Integer.getInteger("shoal.histories", 2);
  static final int HISTORIES = FIXED_HISTORIES + FRESH_HISTORIES;

  private SeededSimulationRuns() {}

  /** Runs every seed. {@code passed} receives each run after it has finished. */
  static void assertAllPass(Consistency mode, Consumer<SimulationRun> passed) {
    long first = Long.getLong("shoal.seed", new SplittableRandom().nextLong(1L << 40));
    System.out.printf("%s: fresh seeds %d to %d%n", mode, first, first + FRESH_HISTORIES - 1);
    for (long seed :
        LongStream.concat(
                LongStream.rangeClosed(1, FIXED_HISTORIES),
                LongStream.range(first, first + FRESH_HISTORIES))
            .toArray()) {
      SimulationRun trial = new SimulationRun(seed, mode);
      try {
        assertThat(trial.run()).isEmpty();
      } catch (AssertionError | RuntimeException e) {
        throw new AssertionError("-Dshoal.seed=" + seed + " in " + mode + ": " + e.getMessage(), e);
      }
      passed.accept(trial);
    }
  }

  /** Returns the violations that the sabotage causes. The seeds are run lazily, one at a time. */
  static Stream<String> violations(Consistency mode, int seeds, Consumer<SimulationRun> sabotage) {
    return LongStream.rangeClosed(1, seeds)
        .boxed()
        .flatMap(seed -> {
          SimulationRun trial = new SimulationRun(seed, mode);
          sabotage.accept(trial);
          return trial.run().stream();
        });
  }
}
