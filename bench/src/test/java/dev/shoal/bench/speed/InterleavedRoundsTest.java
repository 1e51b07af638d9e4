package dev.shoal.bench.speed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.stream.IntStream;
import org.HdrHistogram.Histogram;
import org.junit.jupiter.api.Test;

class InterleavedRoundsTest {
  @Test
  void aPercentileIsTheMedianOfTheRounds() {
    List<Histogram> rounds = List.of(upTo(100), upTo(100_000), upTo(200));

    assertThat(InterleavedRounds.medianMicros(rounds, 99)).isCloseTo(198, within(0.5));
  }

  private static Histogram upTo(int maxMicros) {
    Histogram latencies = new Histogram(3);
    IntStream.rangeClosed(1, maxMicros).forEach(micros -> latencies.recordValue(1000L * micros));
    return latencies;
  }
}
