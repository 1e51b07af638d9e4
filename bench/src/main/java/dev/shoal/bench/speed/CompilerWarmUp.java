package dev.shoal.bench.speed;

import dev.shoal.bench.testbed.CpuUsage;
import java.io.IOException;
import java.time.Duration;
import java.util.List;

/**
 * Warms Java processes until their compilers are quiet. The rows that share a fleet share one
 * allowance of time, which bounds the length of a run.
 */
final class CompilerWarmUp {
  private static final double MAX_QUIET_SHARE = 0.05;

  private final Duration turn;
  private Duration allowance;

  CompilerWarmUp(Duration turn, Duration allowance) {
    this.turn = turn;
    this.allowance = allowance;
  }

  /** Runs one turn of the load, and more while the compilers are busy and the allowance lasts. */
  void warm(LoadGenerator load, List<ProcessHandle> processes) throws IOException {
    while (true) {
      CpuUsage before = CpuUsage.of(processes);
      long startNanos = System.nanoTime();
      load.run(turn);
      if (CpuUsage.of(processes).compilingShareSince(before) < MAX_QUIET_SHARE
          || allowance.compareTo(turn) < 0) {
        return;
      }
      allowance = allowance.minusNanos(System.nanoTime() - startNanos);
    }
  }
}
