package dev.shoal.planner.matching;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.planner.model.Placement;
import dev.shoal.planner.model.Workload;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class HungarianAlgorithmTest {
  @Test
  void gainsAsMuchAsBruteForceWhateverTheShape() {
    Random random = new Random(1);
    for (int round = 0; round < 500; round++) {
      int columns = 1 + random.nextInt(6);
      long bound = round % 2 == 0 ? 4 : 1L << 40;
      long[][] gain = new long[1 + random.nextInt(6)][];
      Arrays.setAll(gain, _ -> random.longs(columns, 0, bound).toArray());

      int[] columnOf = HungarianAlgorithm.maximise(gain);

      int[] matched = IntStream.range(0, gain.length).filter(row -> columnOf[row] >= 0).toArray();
      assertThat(Arrays.stream(matched).map(row -> columnOf[row]))
          .doesNotHaveDuplicates()
          .hasSize(Math.min(gain.length, columns));
      assertThat(Arrays.stream(matched).mapToLong(row -> gain[row][columnOf[row]]).sum())
          .isEqualTo(bruteForce(gain, 0, 0));
    }
  }

  @Test
  void keepsOneLargeObjectInPlaceRatherThanTwoSmallOnes() {
    Workload.Builder workload = Workload.builder();
    Placement wanted = new Placement(3, 2);
    Placement held = new Placement(3, 2);
    for (int bytes : new int[] {10, 10, 1000}) {
      int object = workload.addObject(bytes, 0);
      wanted.add(0, object);
      held.add(bytes == 1000 ? 1 : 0, object);
    }

    assertThat(GroupToNodeMatcher.movingFewestBytes(wanted, held, workload.build()))
        .containsExactly(1, 0);
  }

  private static long bruteForce(long[][] gain, int row, int takenColumns) {
    if (row == gain.length) {
      return 0;
    }
    long best = bruteForce(gain, row + 1, takenColumns);
    for (int column = 0; column < gain[row].length; column++) {
      if ((takenColumns & (1 << column)) == 0) {
        long rest = bruteForce(gain, row + 1, takenColumns | (1 << column));
        best = Math.max(best, gain[row][column] + rest);
      }
    }
    return best;
  }
}
