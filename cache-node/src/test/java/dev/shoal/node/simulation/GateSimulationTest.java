package dev.shoal.node.simulation;

import static dev.shoal.fleet.v1.Consistency.CONSISTENCY_STRONG;
import static dev.shoal.node.simulation.EventQueue.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.fleet.v1.KeyMessage;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Takes each rule of the gate and the commit fence out, and expects a stale read for it. */
class GateSimulationTest {
  /** Where the search for a rare race last succeeded. It goes on from there if it must. */
  private static final Map<GateRule, Long> FIRST_SEEDS =
      Map.of(
          GateRule.READ_LEASE,
          51L,
          GateRule.HOLD,
          261L,
          GateRule.FENCE_BEFORE_PURGE,
          524L,
          GateRule.NO_FILL_FROM_BEFORE_PROBE,
          87L);

  @ParameterizedTest
  @EnumSource
  void withoutTheRuleReadsGoStale(GateRule rule) {
    assertSomeHistoryIsStale(
        FIRST_SEEDS.getOrDefault(rule, 1L), trial -> trial.applications.omitted = rule);
  }

  @Test
  void withoutTheHomesWordOfExpiredLeasesReadsGoStale() {
    assertSomeHistoryIsStale(
        1, trial -> trial.fleet.rewriteMessages(GateSimulationTest::withoutDoubt));
  }

  private static KeyMessage withoutDoubt(KeyMessage message) {
    return message.hasMissed()
        ? message.toBuilder()
            .setMissed(message.getMissed().toBuilder().setUndoubtedNanos(3600 * SECOND))
            .build()
        : message;
  }

  /** The fleet itself has no faults here, so that the gate is open for more of the time. */
  private static void assertSomeHistoryIsStale(long firstSeed, Consumer<SimulationRun> sabotage) {
    OptionalLong caughtBy =
        LongStream.range(firstSeed, firstSeed + 1500)
            .filter(seed -> isStale(seed, sabotage))
            .findFirst();

    assertThat(caughtBy).isPresent();
    System.out.println("Caught by the seed " + caughtBy.getAsLong());
    assertThat(isStale(caughtBy.getAsLong(), untouched -> {}))
        .as("stale with every rule")
        .isFalse();
  }

  private static boolean isStale(long seed, Consumer<SimulationRun> sabotage) {
    SimulationRun trial = new SimulationRun(seed, CONSISTENCY_STRONG, /* gated= */ true);
    sabotage.accept(trial);
    return trial.runWithACalmFleet().stream().anyMatch(it -> it.contains("after it was replaced"));
  }
}
