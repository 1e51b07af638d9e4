package dev.shoal.analyzer.loop;

import dev.shoal.analyzer.measuring.Meter;
import dev.shoal.analyzer.measuring.Reading;
import java.util.Optional;

/** The first settled figures of a plan in force. */
final class Measurement {
  /** Objects move on first use, so the first moments show the move rather than the plan. */
  private static final long SETTLING = 1000;

  private static final long SPAN = 2000;
  private static final long LEAST_READS = 2000;

  private final long from;
  private Optional<Reading> result = Optional.empty();

  Measurement(long appliedAt) {
    from = appliedAt + SETTLING;
  }

  void observe(Meter meter, long now) {
    result = result.or(() -> meter.latest(SPAN, LEAST_READS, from, now));
  }

  Optional<Reading> result() {
    return result;
  }
}
