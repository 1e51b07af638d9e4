package dev.shoal.analyzer.counters;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.shoal.fleet.v1.Counters;
import dev.shoal.fleet.v1.NodeReport;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class CounterHistoryTest {
  private final CounterHistory history = new CounterHistory();

  @Test
  void poolsThatGetDifferentSharesOfTheTrafficAreNotAnUnevenLoad() {
    history.follow(
        List.of(new NodeGroup(List.of("a", "b"), true), new NodeGroup(List.of("c", "d"), false)));
    for (long now = 0; now <= 1000; now += 1000) {
      record("a", 9 * now, now);
      record("b", 9 * now, now);
      record("c", now, now);
      record("d", now, now);
    }

    assertThat(history.since(0).orElseThrow().reads()).isEqualTo(18_000);
    assertThat(history.ofAllSince(0).orElseThrow().reads()).isEqualTo(20_000);
    assertThat(history.ofAllSince(0).orElseThrow().score().load()).isCloseTo(1, within(1e-9));
  }

  @Test
  void ofManyNodesFewReportsAreKeptButTheyStillSpanAMinute() {
    List<String> names = IntStream.range(0, 300).mapToObj(i -> "pod-" + i).toList();
    history.follow(List.of(new NodeGroup(names, true)));
    for (long now = 0; now <= 70_000; now += 500) {
      for (String name : names) {
        record(name, now, now);
      }
    }

    assertThat(history.size()).isLessThanOrEqualTo(24 * names.size());
    assertThat(history.since(10_000).orElseThrow().reads()).isEqualTo(60_000L * names.size());
  }

  private void record(String name, long reads, long now) {
    Counters.Builder counters = Counters.newBuilder().setLocalReads(reads);
    history.record(NodeReport.newBuilder().setName(name).setCounters(counters).build(), now);
  }
}
