package dev.shoal.bench.upgrade.application;

import dev.shoal.bench.upgrade.application.TrafficCounts.Counter;
import java.util.EnumMap;
import java.util.Map;

/** The running totals behind {@link TrafficCounts}. It is thread-safe. */
final class LiveCounters {
  private final Map<Counter, Long> totals = new EnumMap<>(Counter.class);

  synchronized void add(Counter counter, long amount) {
    totals.merge(counter, amount, Long::sum);
  }

  void increment(Counter counter) {
    add(counter, 1);
  }

  synchronized TrafficCounts snapshot() {
    return new TrafficCounts(Map.copyOf(totals));
  }
}
