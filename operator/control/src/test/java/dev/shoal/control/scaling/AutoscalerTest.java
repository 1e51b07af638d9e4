package dev.shoal.control.scaling;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.concurrent.TimeUnit;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class AutoscalerTest {
  private static final ScalingPolicy POLICY =
      new ScalingPolicy(
          2, 6, 0.5, OptionalDouble.of(0.9), Duration.ofSeconds(10), Duration.ofSeconds(60));

  private final Autoscaler scaler = new Autoscaler(3);
  private long now;

  @Test
  void loadGrowsTheFleetOnlyAfterAWholeWindow() {
    assertThat(run(9, cpu(2.4))).isEmpty();
    assertThat(run(1, cpu(1.5))).isEmpty();
    assertThat(run(9, cpu(2.4))).isEmpty();
    assertThat(run(30, cpu(2.4)))
        .containsExactly("Cpu: From 3 to 5 pods. The loops are 80% busy, against a target of 50%.");
  }

  @Test
  void itShrinksToWhatTheBusiestMomentOfTheWindowNeeded() {
    run(20, cpu(2.9));

    assertThat(run(30, cpu(1.9))).isEmpty();
    assertThat(run(40, cpu(0.1)))
        .singleElement()
        .asString()
        .startsWith("Surplus: From 6 to 4 pods.");
    assertThat(run(200, cpu(0.1)))
        .singleElement()
        .asString()
        .startsWith("Surplus: From 4 to 2 pods.");
  }

  @Test
  void loadThatWobblesAboutTheTargetChangesNothing() {
    assertThat(run(100, cpu(1.6))).isEmpty();
    assertThat(run(100, cpu(0.95))).isEmpty();
  }

  @Test
  void itDoesNotShrinkAFleetThatIsUnsteadyOrUnheard() {
    for (int second = 0; second < 100; second++) {
      assertThat(scaler.next(POLICY, Optional.of(cpu(0)), false, tick())).isEmpty();
    }
    for (int second = 0; second < 100; second++) {
      assertThat(scaler.next(POLICY, Optional.empty(), true, tick())).isEmpty();
    }
  }

  @Test
  void newBoundsTakeEffectAtOnce() {
    assertThat(new Autoscaler(9).next(POLICY, Optional.empty(), false, 0))
        .map(Autoscaler.Step::replicas)
        .contains(6);
  }

  @Test
  void theMaximumIsNamedAsTheLimit() {
    run(30, cpu(5));

    assertThat(scaler.limit()).map(ScalingReason::reason).contains("AtMaximum");
    run(30, cpu(3));
    assertThat(scaler.limit()).isEmpty();
  }

  @Test
  void itGrowsToWhereTheCurveMeetsTheTarget() {
    assertThat(run(11, misses(0.4, nodes -> Math.max(0, 1 - nodes / 5.0))))
        .containsExactly(
            "HitRatio: From 3 to 5 pods. The hit ratio is 60%, against a target of 90%, and should be 100% with 5 pods.");
  }

  @Test
  void missesThatMemoryWouldNotCureGrowNothing() {
    assertThat(run(200, misses(0.4, nodes -> nodes < 3 ? 0.3 : 0))).isEmpty();
    assertThat(scaler.limit()).map(ScalingReason::reason).contains("MemoryWouldNotHelp");
  }

  @Test
  void aWorkingSetBeyondTheMaximumIsNamedAsTheLimit() {
    run(11, misses(0.75, nodes -> 1 - nodes / 12.0));

    assertThat(scaler.limit()).map(ScalingReason::reason).contains("AtMaximum");
  }

  @Test
  void anIdleCpuDoesNotTakeMemoryThatTheHitRatioNeeds() {
    assertThat(run(200, misses(0.05, nodes -> nodes < 3 ? 0.2 : 0))).isEmpty();
    assertThat(run(200, misses(0.05, nodes -> nodes < 3 ? 0.01 : 0)))
        .singleElement()
        .asString()
        .contains("From 3 to 2");
  }

  private static FleetDemand cpu(double busyNodes) {
    return new FleetDemand(busyNodes, OptionalDouble.empty(), List.of());
  }

  private static FleetDemand misses(double share, IntToDoubleFunction avoidable) {
    return new FleetDemand(
        0,
        OptionalDouble.of(share),
        IntStream.rangeClosed(0, 12).mapToDouble(avoidable).boxed().toList());
  }

  private List<String> run(int seconds, FleetDemand demand) {
    List<String> steps = new ArrayList<>();
    for (int second = 0; second < seconds; second++) {
      scaler
          .next(POLICY, Optional.of(demand), true, tick())
          .ifPresent(step -> steps.add(step.cause().reason() + ": " + step.cause().message()));
    }
    return steps;
  }

  private long tick() {
    now += TimeUnit.SECONDS.toNanos(1);
    return now;
  }
}
