package dev.shoal.bench.speed;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.bench.speed.LoadMix.Operation;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class LoadMixTest {
  @Test
  void everyHundredCallsHaveTheMixsShares() {
    for (int first : new int[] {0, 37, 1_000_003}) {
      assertThat(shares(LoadMix.CLUSTER_14, first))
          .isEqualTo(Map.of(Operation.GET, 65L, Operation.SET, 13L, Operation.DELETE, 22L));
      assertThat(shares(LoadMix.CLUSTER_52, first))
          .isEqualTo(Map.of(Operation.GET, 93L, Operation.SET, 7L));
      assertThat(shares(LoadMix.STANDARD, first))
          .isEqualTo(Map.of(Operation.GET, 95L, Operation.SET, 5L));
      assertThat(shares(LoadMix.UNIFORM_READS, first)).isEqualTo(Map.of(Operation.GET, 100L));
    }
  }

  private static Map<Operation, Long> shares(LoadMix mix, int firstCall) {
    return LongStream.range(firstCall, firstCall + 100)
        .boxed()
        .collect(Collectors.groupingBy(mix::operation, Collectors.counting()));
  }
}
