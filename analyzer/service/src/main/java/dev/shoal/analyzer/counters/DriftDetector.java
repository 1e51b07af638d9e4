package dev.shoal.analyzer.counters;

import dev.shoal.fleet.v1.Drift;
import java.util.Locale;
import java.util.Optional;

/**
 * Detects drift: a lasting fall of the local hit ratio, a rise of the load, or a change in the
 * share of writes, since the last plan came into force.
 */
public final class DriftDetector {
  public static final String WRITE_MIX_MOVED = "WriteMixMoved";

  private static final long SPAN_MILLIS = 2000;

  /**
   * The reads of one request tend to hit or miss together, so a reading needs many reads before a
   * change in it is more than chance.
   */
  private static final long MIN_READS = 5000;

  /**
   * The smallest absolute fall of the local hit ratio that is drift. The configured threshold is
   * relative, and a ratio that is already low can cross it through noise alone.
   */
  private static final double MIN_FALL = 0.03;

  private static final long LOAD_SPAN_MILLIS = 10_000;
  private static final long MIN_READS_PER_MEMBER = 20_000;
  private static final double SKEWED_LOAD = 1.3;
  private static final double MIN_LOAD_RISE = 0.2;
  private static final double WRITE_SHARE_MOVE = 0.1;

  private final DebouncedSignal local = new DebouncedSignal();
  private final DebouncedSignal load = new DebouncedSignal();
  private final DebouncedSignal writeShare = new DebouncedSignal();
  private long sinceMillis = Long.MIN_VALUE;

  /**
   * Makes the present figures the ones to compare with, and ignores the traffic before {@code
   * nowMillis}.
   */
  public void rebase(long nowMillis) {
    sinceMillis = nowMillis;
    local.rebase();
    load.rebase();
    writeShare.rebase();
  }

  /** Takes a new reading of each figure. The loop calls this at every tick. */
  public void observe(CounterHistory counters, int members, long nowMillis) {
    counters
        .latest(SPAN_MILLIS, MIN_READS, sinceMillis, nowMillis)
        .ifPresent(reading -> {
          local.add(reading.score().local());
          writeShare.add(reading.writeShare());
        });
    counters
        .latest(LOAD_SPAN_MILLIS, MIN_READS_PER_MEMBER * members, sinceMillis, nowMillis)
        .ifPresent(reading -> load.add(reading.score().load()));
  }

  public Optional<Drift> drift(int thresholdPercent) {
    double fall = local.highest() - local.atMost();
    if (fall > Math.max(MIN_FALL, local.highest() * thresholdPercent / 100)) {
      return drift(
          "HitRatioFell",
          "The local hit ratio fell from %.0f%% to %.0f%%.",
          100 * local.highest(),
          100 * local.atMost());
    }
    if (load.atLeast() > SKEWED_LOAD && load.atLeast() - load.lowest() > MIN_LOAD_RISE) {
      return drift(
          "LoadSkewed",
          "The busiest node went from %.2f to %.2f times the mean of reads.",
          load.lowest(),
          load.atLeast());
    }
    if (writeShare.atLeast() - writeShare.lowest() > WRITE_SHARE_MOVE) {
      return writeMixMoved(writeShare.lowest(), writeShare.atLeast());
    }
    if (writeShare.highest() - writeShare.atMost() > WRITE_SHARE_MOVE) {
      return writeMixMoved(writeShare.highest(), writeShare.atMost());
    }
    return Optional.empty();
  }

  private static Optional<Drift> writeMixMoved(double from, double to) {
    return drift(
        WRITE_MIX_MOVED, "Writes went from %.0f%% to %.0f%% of operations.", 100 * from, 100 * to);
  }

  private static Optional<Drift> drift(String reason, String pattern, double from, double to) {
    String message = String.format(Locale.ROOT, pattern, from, to);
    return Optional.of(Drift.newBuilder().setReason(reason).setMessage(message).build());
  }
}
