package dev.shoal.bench.auction;

/** A token bucket of CPU time, which fills at a fixed share of a core and may go into debt. */
final class CpuTokenBucket {
  /** Time that goes unused is kept for as long as Linux keeps that of a CPU limit. */
  private static final long PERIOD_NANOS = 100_000_000;

  private final double cores;
  private double balanceNanos;

  CpuTokenBucket(double cores) {
    this.cores = cores;
  }

  /**
   * Records that time has passed and CPU was used, and returns how long any debt takes to repay.
   */
  long nanosToWait(long elapsedNanos, long usedNanos) {
    balanceNanos = Math.min(balanceNanos + cores * elapsedNanos - usedNanos, cores * PERIOD_NANOS);
    return Math.round(Math.max(0, -balanceNanos / cores));
  }
}
