package dev.shoal.bench.auction;

import static java.util.Objects.requireNonNull;

import dev.shoal.bench.auction.visitors.VisitorPool;
import java.io.IOException;
import java.time.Duration;

/** A crowd at work on a stage. A stale read is carried into the next measurement, never dropped. */
final class ContenderRun {
  private static final Duration STEP = Duration.ofSeconds(3);
  private static final Duration SETTLING = Duration.ofSeconds(1);
  private static final double QUIET_COMPILERS = 0.05;

  private final ContenderDeployment stage;
  private final ProcessHandle database;
  private final VisitorPool crowd;
  private long staleReads;

  ContenderRun(ContenderDeployment stage, ProcessHandle database, VisitorPool crowd) {
    this.stage = stage;
    this.database = database;
    this.crowd = crowd;
  }

  void warmUp(String name, Duration longest) throws IOException, InterruptedException {
    Duration spent = Duration.ZERO;
    double share = 1;
    while (spent.compareTo(longest) < 0 && share >= QUIET_COMPILERS) {
      share = watch(STEP).compilingShare();
      spent = spent.plus(STEP);
    }
    System.out.printf(
        "%s: warmed up for %d s, until compilers took %.0f%% of the CPU%n",
        name, spent.toSeconds(), 100 * share);
  }

  /** A fleet that makes no plan in that time is measured without one, and its figures say so. */
  void awaitPlan(Duration longest) throws IOException, InterruptedException {
    for (Duration spent = Duration.ZERO;
        spent.compareTo(longest) < 0 && requireNonNull(stage.standing()).plan() == 0;
        spent = spent.plus(SETTLING)) {
      watch(SETTLING);
    }
  }

  MeasuredWindow watch(Duration length) throws IOException, InterruptedException {
    MeasuredWindow window = MeasuredWindow.of(length, stage, database, crowd);
    staleReads += window.visitors().staleReads();
    return window;
  }

  MeasuredWindow measure(Duration length) throws IOException, InterruptedException {
    watch(SETTLING);
    MeasuredWindow window = watch(length).withStaleReads(staleReads);
    staleReads = 0;
    return window;
  }
}
