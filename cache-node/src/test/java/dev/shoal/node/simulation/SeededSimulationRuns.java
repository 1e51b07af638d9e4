package dev.shoal.node.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.fleet.v1.Consistency;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * Runs one {@link SimulationRun} for each of a range of seeds. {@code -Dshoal.histories=N} runs
 * more of each mode, and {@code -Dshoal.seed=S} starts from the seed that a failure printed.
 */
final class SeededSimulationRuns {
  static final int HISTORIES = Integer.getInteger("shoal.histories", 20);
  private static final long FIRST_SEED = Long.getLong("shoal.seed", 1);

  private SeededSimulationRuns() {}

  /** Runs every seed. {@code passed} receives each run after it has finished. */
  static void assertAllPass(Consistency mode, Consumer<SimulationRun> passed) {
    for (long seed = FIRST_SEED; seed < FIRST_SEED + HISTORIES; seed++) {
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
