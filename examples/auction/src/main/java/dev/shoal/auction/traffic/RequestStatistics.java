package dev.shoal.auction.traffic;

import java.time.Duration;
import java.util.Locale;
import org.HdrHistogram.Histogram;

/** Counts requests and how long they took. */
public final class RequestStatistics {
  private static final double NANOS_PER_MILLI = 1e6;

  private final Histogram nanos = new Histogram(2);
  private long failed;
  private String firstFailure = "";

  synchronized void succeeded(long tookNanos) {
    nanos.recordValue(Math.max(tookNanos, 0));
  }

  synchronized void failed(String what) {
    if (failed++ == 0) {
      firstFailure = what;
    }
  }

  public synchronized long requests() {
    return nanos.getTotalCount() + failed;
  }

  public synchronized long failures() {
    return failed;
  }

  public synchronized String firstFailure() {
    return firstFailure;
  }

  /** One line, of JSON or for people. */
  public synchronized String report(Duration elapsed, boolean json) {
    return String.format(
        Locale.ROOT,
        json
            ? "{\"requests\":%d,\"failed\":%d,\"perSecond\":%.1f,\"p50Millis\":%.2f,\"p99Millis\":%.2f}"
            : "%d requests, %d failed, %.1f a second, p50 %.2f ms, p99 %.2f ms",
        requests(),
        failed,
        requests() * 1e3 / Math.max(elapsed.toMillis(), 1),
        nanos.getValueAtPercentile(50) / NANOS_PER_MILLI,
        nanos.getValueAtPercentile(99) / NANOS_PER_MILLI);
  }
}
