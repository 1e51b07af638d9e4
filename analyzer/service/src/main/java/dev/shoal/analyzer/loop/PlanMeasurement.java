package dev.shoal.analyzer.loop;

import dev.shoal.analyzer.counters.CounterHistory;
import dev.shoal.analyzer.counters.CounterReading;
import java.util.Optional;

/** The first settled figures of a plan in force. */
final class PlanMeasurement {
  /** Objects move on first use, so the first moments show the move rather than the plan. */
  private static final long SETTLING = 1000;

  private static final long SPAN = 2000;
  private static final long LEAST_READS = 2000;

  private final long appliedAt;
  private Optional<CounterReading> result = Optional.empty();

  PlanMeasurement(long appliedAt) {
    this.appliedAt = appliedAt;
  }

  /** The latest reading that is all from after a plan had settled. */
  static Optional<CounterReading> settled(CounterHistory meter, long appliedAt, long now) {
    return meter.latest(SPAN, LEAST_READS, appliedAt + SETTLING, now);
  }

  void observe(CounterHistory meter, long now) {
    result = result.or(() -> settled(meter, appliedAt, now));
  }

  Optional<CounterReading> result() {
    return result;
  }
}
