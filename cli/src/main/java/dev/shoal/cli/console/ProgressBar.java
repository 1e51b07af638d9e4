package dev.shoal.cli.console;

import java.io.PrintWriter;

/** Shows how far a long job has come: a bar on a terminal, and otherwise a line for each tenth. */
public final class ProgressBar implements AutoCloseable {
  private static final int BAR_WIDTH = 30;

  /** Nothing is shown for this long, so that a short job prints no progress at all. */
  private static final long QUIET_NANOS = 1_000_000_000;

  private final PrintWriter err;
  private final String job;
  private final long total;
  private final boolean terminal = Terminal.isAttached();
  private final long startNanos = System.nanoTime();
  private int shownPercent;

  public ProgressBar(PrintWriter err, String job, long total) {
    this.err = err;
    this.job = job;
    this.total = Math.max(1, total);
  }

  public synchronized void update(long done) {
    int step = terminal ? 1 : 10;
    int percent = (int) (100 * done / total) / step * step;
    if (percent <= shownPercent || System.nanoTime() - startNanos < QUIET_NANOS) {
      return;
    }
    shownPercent = percent;
    if (terminal) {
      int filled = BAR_WIDTH * percent / 100;
      err.print("\r" + job + " [" + "#".repeat(filled) + " ".repeat(BAR_WIDTH - filled) + "] ");
      err.print(percent + "%");
    } else {
      err.println(job + ": " + percent + "%");
    }
    err.flush();
  }

  @Override
  public synchronized void close() {
    if (terminal && shownPercent > 0) {
      err.println();
    }
  }
}
