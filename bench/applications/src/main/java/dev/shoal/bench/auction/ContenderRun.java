package dev.shoal.bench.auction;

import static java.util.Objects.requireNonNull;

import dev.shoal.bench.auction.visitors.VisitorPool;
import java.io.IOException;
import java.time.Duration;

/**
 * Warms up and measures one contender under traffic. Stale reads that happen between measurements
 * are added to the next one, so none goes unreported.
 */
final class ContenderRun {
  private static final Duration STEP = Duration.ofSeconds(3);
  private static final Duration SETTLING = Duration.ofSeconds(1);
  private static final double MAX_WARM_COMPILING_SHARE = 0.05;

  private final ContenderDeployment deployment;
  private final ProcessHandle database;
  private final VisitorPool visitorPool;
  private long staleReads;

  ContenderRun(ContenderDeployment deployment, ProcessHandle database, VisitorPool visitorPool) {
    this.deployment = deployment;
    this.database = database;
    this.visitorPool = visitorPool;
  }

  void warmUp(String name, Duration timeout) throws IOException, InterruptedException {
    Duration spent = Duration.ZERO;
    double share = 1;
    while (spent.compareTo(timeout) < 0 && share >= MAX_WARM_COMPILING_SHARE) {
      share = watch(STEP).compilingShare();
      spent = spent.plus(STEP);
    }
    System.out.printf(
        "%s: warmed up for %d s, until compilers took %.0f%% of the CPU%n",
        name, spent.toSeconds(), 100 * share);
  }

  /**
   * Waits for the fleet's first plan. If none comes in time, the fleet is measured without one, and
   * its figures say so.
   */
  void awaitPlan(Duration timeout) throws IOException, InterruptedException {
    for (Duration spent = Duration.ZERO;
        spent.compareTo(timeout) < 0 && requireNonNull(deployment.fleetProgress()).plan() == 0;
        spent = spent.plus(SETTLING)) {
      watch(SETTLING);
    }
  }

  MeasuredWindow watch(Duration length) throws IOException, InterruptedException {
    MeasuredWindow window = MeasuredWindow.of(length, deployment, database, visitorPool);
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
