package dev.shoal.analyzer.loop;

import dev.shoal.analyzer.counters.CounterHistory;
import dev.shoal.analyzer.counters.CounterReading;
import java.util.Optional;

/**
 * Measures a plan that has come into force, by the first reading of the counters after it has had
 * time to settle.
 */
final class FirstPlanReading {
  /**
   * Objects move when they are first read in their new place, so the first moments measure the move
   * rather than the plan.
   */
  private static final long SETTLING_MILLIS = 1000;

  private static final long SPAN_MILLIS = 2000;
  private static final long MIN_READS = 2000;

  private final long appliedAtMillis;
  private Optional<CounterReading> result = Optional.empty();

  FirstPlanReading(long appliedAtMillis) {
    this.appliedAtMillis = appliedAtMillis;
  }

  /** The latest reading that lies wholly after the settling time of a plan, if there is one yet. */
  static Optional<CounterReading> settled(
      CounterHistory counters, long appliedAtMillis, long nowMillis) {
    return counters.latest(SPAN_MILLIS, MIN_READS, appliedAtMillis + SETTLING_MILLIS, nowMillis);
  }

  void observe(CounterHistory counters, long nowMillis) {
    result = result.or(() -> settled(counters, appliedAtMillis, nowMillis));
  }

  Optional<CounterReading> result() {
    return result;
  }
}
