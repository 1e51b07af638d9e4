package dev.shoal.analyzer.counters;

import dev.shoal.fleet.v1.Drift;
import java.util.Locale;
import java.util.Optional;

/** Notices when the counters have moved away from where they stood since the last plan. */
public final class DriftDetector {
  public static final String WRITE_MIX_MOVED = "WriteMixMoved";

  private static final long SPAN = 2000;

  /** A request's reads hit or miss together, so a reading needs many to be more than chance. */
  private static final long LEAST_READS = 5000;

  /** A ratio that is low to begin with falls by a tenth through noise alone. */
  private static final double LEAST_FALL = 0.03;

  private static final long LOAD_SPAN = 10_000;
  private static final long LEAST_READS_PER_MEMBER = 20_000;
  private static final double SKEWED_LOAD = 1.3;
  private static final double LEAST_LOAD_RISE = 0.2;
  private static final double WRITE_SHARE_MOVE = 0.1;

  private final DebouncedSignal local = new DebouncedSignal();
  private final DebouncedSignal load = new DebouncedSignal();
  private final DebouncedSignal writeShare = new DebouncedSignal();
  private long since = Long.MIN_VALUE;

  /** Takes the present figures as the norm, and looks only at traffic from now on. */
  public void rebase(long now) {
    since = now;
    local.rebase();
    load.rebase();
    writeShare.rebase();
  }

  /** Called twice a second. */
  public void observe(CounterHistory meter, int members, long now) {
    meter
        .latest(SPAN, LEAST_READS, since, now)
        .ifPresent(reading -> {
          local.add(reading.score().local());
          writeShare.add(reading.writeShare());
        });
    meter
        .latest(LOAD_SPAN, LEAST_READS_PER_MEMBER * members, since, now)
        .ifPresent(reading -> load.add(reading.score().load()));
  }

  public Optional<Drift> drift(int thresholdPercent) {
    double fall = local.highest() - local.atMost();
    if (fall > Math.max(LEAST_FALL, local.highest() * thresholdPercent / 100)) {
      return drift(
          "HitRatioFell",
          "The local hit ratio fell from %.0f%% to %.0f%%.",
          100 * local.highest(),
          100 * local.atMost());
    }
    if (load.atLeast() > SKEWED_LOAD && load.atLeast() - load.lowest() > LEAST_LOAD_RISE) {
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
