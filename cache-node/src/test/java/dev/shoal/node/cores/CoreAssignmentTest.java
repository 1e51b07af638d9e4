package dev.shoal.node.cores;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.node.cores.CoreAssignment.Work;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class CoreAssignmentTest {
  @Test
  void relievesABusyCoreAndLeavesTheRestAlone() {
    List<Work> work = List.of(at(0, .3), at(0, .3), at(0, .3), at(1, .3), at(0, 0));

    assertThat(CoreAssignment.assign(new double[2], work)).containsExactly(0, 0, 1, 1, 0);
  }

  @Test
  void movesWorkAwayFromLoadThatCannotMove() {
    assertThat(CoreAssignment.assign(new double[] {.6, 0}, List.of(at(0, .2), at(0, .1))))
        .containsExactly(1, 1);
  }

  @Test
  void movesNothingWithinTheDeadBandOrWhileAllCoresHaveTimeToSpare() {
    assertThat(CoreAssignment.assign(new double[2], List.of(at(0, .5), at(0, .03), at(1, .47))))
        .containsExactly(0, 0, 1);
    assertThat(CoreAssignment.assign(new double[2], List.of(at(0, .05), at(0, .05))))
        .containsExactly(0, 0);
  }

  @Test
  void oneHeavyConnectionIsNotPassedAround() {
    assertThat(CoreAssignment.assign(new double[4], List.of(at(2, .9), at(1, .1))))
        .containsExactly(2, 1);
  }

  @Test
  void aPartitionStaysNearItsMemory() {
    List<Work> work = List.of(at(0, .4), new Work(.4, 0, core -> core != 1));

    assertThat(CoreAssignment.assign(new double[] {0, 0, .1}, work)).containsExactly(0, 2);
  }

  @Test
  void aSteadyLoadSettlesInOneRoundAndItsWobbleShiftsNothing() {
    for (int seed = 0; seed < 200; seed++) {
      SplittableRandom random = new SplittableRandom(seed);
      double[] loads = random.doubles(64, 0.01, 0.1).toArray();
      int[] cores = assign(loads, random.ints(64, 0, 3).toArray());

      double[] totals = new double[8];
      for (int i = 0; i < loads.length; i++) {
        totals[cores[i]] += loads[i];
      }
      assertThat(Arrays.stream(totals).max().orElseThrow())
          .isLessThan(1.2 * Arrays.stream(totals).average().orElseThrow());
      for (int round = 0; round < 10; round++) {
        double[] wobbled =
            Arrays.stream(loads).map(it -> it * random.nextDouble(.97, 1.03)).toArray();
        assertThat(assign(wobbled, cores)).as("seed %d", seed).isEqualTo(cores);
      }
    }
  }

  private static int[] assign(double[] loads, int[] cores) {
    List<Work> work = new ArrayList<>();
    for (int i = 0; i < loads.length; i++) {
      work.add(at(cores[i], loads[i]));
    }
    return CoreAssignment.assign(new double[8], work);
  }

  private static Work at(int core, double load) {
    return new Work(load, core, any -> true);
  }
}
