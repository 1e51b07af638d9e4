package dev.shoal.bench.auction;

import dev.shoal.bench.auction.visitors.VisitorPool.VisitStatistics;
import dev.shoal.bench.testbed.CpuUsage;
import java.time.Duration;
import java.util.Map;

/**
 * What one contender did in one period.
 *
 * @param cpuByRole the CPU time that counts, which is that of every server-side process
 * @param uncounted the CPU time of the visitors and the relay
 */
record MeasuredWindow(
    Duration length,
    VisitStatistics visitors,
    Map<String, CpuUsage> cpuByRole,
    CpuUsage uncounted,
    long statements) {
  long requests() {
    return visitors.requests();
  }

  double perSecond() {
    return requests() * 1e9 / length.toNanos();
  }

  double perCpuSecond() {
    return requests() / cpu().seconds();
  }

  double perCpuSecondLessCompiling() {
    return requests() / (cpu().seconds() - cpu().compilingSeconds());
  }

  double p50Millis() {
    return visitors.p50Millis();
  }

  double p99Millis() {
    return visitors.p99Millis();
  }

  double statementsPerThousand() {
    return statements * 1e3 / requests();
  }

  double compilingShare() {
    return cpu().compilingSeconds() / cpu().seconds();
  }

  CpuUsage cpu() {
    return cpuByRole.values().stream().reduce(CpuUsage.NONE, CpuUsage::plus);
  }
}
