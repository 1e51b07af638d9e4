package dev.shoal.bench.auction;

import dev.shoal.bench.auction.visitors.VisitorPool;
import dev.shoal.bench.auction.visitors.VisitorPool.VisitStatistics;
import dev.shoal.bench.testbed.CpuUsage;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;

/**
 * Gives one contender its turns under traffic, and keeps its processes paused between them. It
 * counts stale reads and failures from the first request on, whether or not they were measured.
 */
final class ContenderRun {
  static final String DATABASE_ROLE = "database";

  private static final Duration WARM_UP_STEP = Duration.ofSeconds(3);
  private static final Duration SETTLING = Duration.ofSeconds(2);
  private static final double MAX_WARM_COMPILING_SHARE = 0.03;
  private static final int MIN_QUIET_STEPS = 2;

  /** A contender's part of a round: the time in which it settles after its pause, and the rest. */
  record Turn(MeasuredWindow settling, MeasuredWindow measured, String cacheState) {}

  private final ContenderDeployment deployment;
  private final DistantDatabase database;
  private final VisitorPool visitorPool;
  private long staleReads;
  private long failures;

  ContenderRun(ContenderDeployment deployment, DistantDatabase database, VisitorPool visitorPool) {
    this.deployment = deployment;
    this.database = database;
    this.visitorPool = visitorPool;
  }

  /** Sends traffic until the compilers are quiet and any plan is in force, or until the limit. */
  String warmUp(Duration limit) throws IOException, InterruptedException {
    begin();
    Duration spent = Duration.ZERO;
    double share = 1;
    for (int quietSteps = 0; spent.compareTo(limit) < 0 && quietSteps < MIN_QUIET_STEPS; ) {
      share = watch(WARM_UP_STEP).compilingShare();
      spent = spent.plus(WARM_UP_STEP);
      boolean quiet = share < MAX_WARM_COMPILING_SHARE && deployment.cache().isPrepared();
      quietSteps = quiet ? quietSteps + 1 : 0;
    }
    String cacheState = deployment.cache().describeSinceLast();
    end();
    return "warmed up for %d s, when compilers took %.0f%% of the CPU. %s"
        .formatted(spent.toSeconds(), 100 * share, cacheState);
  }

  Turn takeTurn(Duration length) throws IOException, InterruptedException {
    begin();
    MeasuredWindow settling = watch(SETTLING);
    deployment.cache().describeSinceLast();
    Turn turn = new Turn(settling, watch(length), deployment.cache().describeSinceLast());
    end();
    return turn;
  }

  long staleReads() {
    return staleReads;
  }

  long failures() {
    return failures;
  }

  private void begin() throws IOException, InterruptedException {
    deployment.resume();
    visitorPool.start();
  }

  private void end() throws IOException, InterruptedException {
    visitorPool.stop();
    takeStatistics();
    deployment.processes().pause();
  }

  private MeasuredWindow watch(Duration length) throws IOException, InterruptedException {
    deployment.cache().trim();
    long statements = deployment.statements();
    CpuUsage ownBefore = CpuUsage.ofThisProcess();
    Map<String, CpuUsage> before = cpu();
    takeStatistics();
    long startNanos = System.nanoTime();
    Thread.sleep(length);
    // The CPU time is read before the statistics at both ends, so both cover the same length.
    Map<String, CpuUsage> used = cpu();
    VisitStatistics seen = takeStatistics();
    Duration took = Duration.ofNanos(System.nanoTime() - startNanos);
    before.forEach((role, earlier) -> used.merge(role, earlier, CpuUsage::minus));
    return new MeasuredWindow(
        took,
        seen,
        used,
        CpuUsage.ofThisProcess().minus(ownBefore),
        deployment.statements() - statements);
  }

  private VisitStatistics takeStatistics() throws IOException {
    VisitStatistics seen = visitorPool.takeStatistics();
    staleReads += seen.staleReads();
    failures += seen.failures();
    return seen;
  }

  private Map<String, CpuUsage> cpu() {
    Map<String, CpuUsage> byRole = deployment.processes().cpu();
    byRole.put(DATABASE_ROLE, database.cpu());
    return byRole;
  }
}
