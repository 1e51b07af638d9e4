package dev.shoal.planner;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.planner.model.Workload;
import java.util.BitSet;
import org.junit.jupiter.api.Test;

class ChurnDetectorTest {
  @Test
  void aRequestTypeChurnsIfItWasWellSeenAndStillReadsOnlyNewObjects() {
    Workload earlier = oneObjectEach(new int[] {0, 1, 2}, 500, 500, 5);
    Workload later = oneObjectEach(new int[] {0, 3, 4}, 100, 100, 100);

    BitSet churning = ChurnDetector.of(earlier, later);

    assertThat(churning.stream()).containsExactly(1);
    assertThat(earlier.without(churning).reads()).isEqualTo(505);
  }

  private static Workload oneObjectEach(int[] objects, float... reads) {
    Workload.Builder workload = Workloads.objects(5);
    for (int request = 0; request < objects.length; request++) {
      workload.read(objects[request], reads[request]).endRequest();
    }
    return workload.build();
  }
}
