package dev.shoal.node.simulation;

import dev.shoal.fleet.v1.KeyMessage;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import static dev.shoal.fleet.v1.Consistency.CONSISTENCY_STRONG;
import static dev.shoal.node.simulation.EventQueue.SECOND;
import static org.assertj.core.api.Assertions.assertThat;
/** Takes each rule of the gate and the commit fence out, and expects a stale read for it. */
class GateSimulationTest {
  @ParameterizedTest
  @EnumSource
  void withoutTheRuleReadsGoStale(GateRule rule) {
    assertSomeHistoryIsStale(rule.name(), trial -> trial.applications.omitted = rule);
  }

  @Test
  void withoutTheHomesWordOfExpiredLeasesReadsGoStale() {
    assertSomeHistoryIsStale("doubt", trial -> trial.fleet.rewriteMessages(GateSimulationTest::withoutDoubt));
  }

  private static KeyMessage withoutDoubt(KeyMessage message) {
    return message.hasMissed()
        ? message.toBuilder().setMissed(message.getMissed().toBuilder().setUndoubtedNanos(3600 * SECOND)).build()
        : message;
  }

  /** The fleet itself has no faults here, so that the gate is open for more of the time. */
  private static void assertSomeHistoryIsStale(String name, Consumer<SimulationRun> sabotage) {
    long[] n = {0};
    boolean caught =
        LongStream.rangeClosed(1, 1500)
            .anyMatch(seed -> {
              SimulationRun trial = new SimulationRun(seed, CONSISTENCY_STRONG, /* gated= */ true);
              sabotage.accept(trial);
              n[0] = seed;
              return trial.runWithACalmFleet().stream().anyMatch(it -> it.contains("after it was replaced"));
            });
    System.out.println("histories " + name + " " + n[0]);
    assertThat(caught).isTrue();
  }
}
