package dev.shoal.bench.auction;

import static java.util.Objects.requireNonNull;

import dev.shoal.bench.auction.visitors.VisitorPool;
import java.io.IOException;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;

/** What one contender did in one measured period. */
record MeasuredWindow(
    Duration length,
    VisitorPool.VisitStatistics visitors,
    Map<String, CpuUsage> parts,
    long statements,
    String note) {
  static final String HEADING =
      "%-34s %9s %9s %7s %7s %7s %9s %6s %6s"
          .formatted(
              "",
              "per CPU-s",
              "less JIT",
              "per s",
              "p50 ms",
              "p99 ms",
              "SQL/1000",
              "stale",
              "failed");

  /** Lets the traffic run for the given time, and measures it. */
  static MeasuredWindow of(
      Duration length,
      ContenderDeployment deployment,
      ProcessHandle database,
      VisitorPool visitorPool)
      throws IOException, InterruptedException {
    ControlProcess.FleetProgress fleet = deployment.fleetProgress();
    long statements = deployment.statements();
    Map<String, CpuUsage> before = cpu(deployment, database);
    long staleBefore = visitorPool.takeStatistics().staleReads();
    long start = System.nanoTime();
    Thread.sleep(length);
    VisitorPool.VisitStatistics seen = visitorPool.takeStatistics();
    Duration took = Duration.ofNanos(System.nanoTime() - start);
    Map<String, CpuUsage> parts = cpu(deployment, database);
    before.forEach((part, used) -> parts.merge(part, used, CpuUsage::minus));
    return new MeasuredWindow(
        took,
        seen.withStaleReads(seen.staleReads() + staleBefore),
        parts,
        deployment.statements() - statements,
        fleet == null ? "" : change(fleet, requireNonNull(deployment.fleetProgress())));
  }

  MeasuredWindow withStaleReads(long count) {
    return new MeasuredWindow(length, visitors.withStaleReads(count), parts, statements, note);
  }

  double perSecond() {
    return visitors.requests() * 1e3 / length.toMillis();
  }

  double perCpuSecond() {
    return visitors.requests() / total().seconds();
  }

  double perCpuSecondLessCompiling() {
    return visitors.requests() / (total().seconds() - total().compilingSeconds());
  }

  double compilingShare() {
    return total().compilingSeconds() / total().seconds();
  }

  String row(String name) {
    return String.format(
        Locale.ROOT,
        "%-34s %9.0f %9.0f %7.0f %7.2f %7.2f %9.0f %6d %6d",
        name,
        perCpuSecond(),
        perCpuSecondLessCompiling(),
        perSecond(),
        visitors.p50Millis(),
        visitors.p99Millis(),
        statements * 1e3 / visitors.requests(),
        visitors.staleReads(),
        visitors.failures());
  }

  /** Lists the CPU time for one request by role of process. */
  String breakdown() {
    StringJoiner text = new StringJoiner(", ", "microseconds a request: ", note);
    parts.forEach(
        (part, cpu) -> text.add(part + " " + micros(cpu.seconds() - cpu.compilingSeconds())));
    return text.add("JIT " + micros(total().compilingSeconds())).toString();
  }

  private long micros(double seconds) {
    return Math.round(seconds * 1e6 / visitors.requests());
  }

  private CpuUsage total() {
    return parts.values().stream().reduce(CpuUsage.NONE, CpuUsage::plus);
  }

  private static Map<String, CpuUsage> cpu(ContenderDeployment deployment, ProcessHandle database) {
    Map<String, CpuUsage> parts = deployment.processes().cpu();
    parts.put("database", CpuUsage.of(database));
    return parts;
  }

  private static String change(ControlProcess.FleetProgress from, ControlProcess.FleetProgress to) {
    long local = to.local() - from.local();
    long remote = to.remote() - from.remote();
    double percent = (local + remote + to.missed() - from.missed()) / 100.0;
    return String.format(
        Locale.ROOT,
        "; reads %.1f%% local, %.1f%% remote; plan %d, then %d",
        local / percent,
        remote / percent,
        from.plan(),
        to.plan());
  }
}
