package dev.shoal.bench.auction;

import static java.util.Objects.requireNonNull;

import dev.shoal.bench.auction.visitors.VisitorPool;
import java.io.IOException;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;

/** What one contender did in one stretch of time. */
record MeasuredWindow(
    Duration length,
    VisitorPool.Tally visitors,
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

  /** Lets the crowd go on for that long, and says what happened. */
  static MeasuredWindow of(
      Duration length, ContenderDeployment stage, ProcessHandle database, VisitorPool crowd)
      throws IOException, InterruptedException {
    ControlProcess.Standing fleet = stage.standing();
    long statements = stage.statements();
    Map<String, CpuUsage> before = cpu(stage, database);
    long staleBefore = crowd.tally().staleReads();
    long start = System.nanoTime();
    Thread.sleep(length);
    VisitorPool.Tally seen = crowd.tally();
    Duration took = Duration.ofNanos(System.nanoTime() - start);
    Map<String, CpuUsage> parts = cpu(stage, database);
    before.forEach((part, used) -> parts.merge(part, used, CpuUsage::minus));
    return new MeasuredWindow(
        took,
        seen.withStaleReads(seen.staleReads() + staleBefore),
        parts,
        stage.statements() - statements,
        fleet == null ? "" : change(fleet, requireNonNull(stage.standing())));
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
    return visitors.requests() / (total().seconds() - total().compiling());
  }

  double compilingShare() {
    return total().compiling() / total().seconds();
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

  /** Where a request's CPU time went. */
  String breakdown() {
    StringJoiner text = new StringJoiner(", ", "microseconds a request: ", note);
    parts.forEach((part, cpu) -> text.add(part + " " + micros(cpu.seconds() - cpu.compiling())));
    return text.add("JIT " + micros(total().compiling())).toString();
  }

  private long micros(double seconds) {
    return Math.round(seconds * 1e6 / visitors.requests());
  }

  private CpuUsage total() {
    return parts.values().stream().reduce(CpuUsage.NONE, CpuUsage::plus);
  }

  private static Map<String, CpuUsage> cpu(ContenderDeployment stage, ProcessHandle database) {
    Map<String, CpuUsage> parts = stage.programs().cpu();
    parts.put("database", CpuUsage.of(database));
    return parts;
  }

  private static String change(ControlProcess.Standing from, ControlProcess.Standing to) {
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
