package dev.shoal.bench.faults;

import dev.shoal.bench.bank.BankWorkload;
import dev.shoal.bench.testbed.FaultTestbed;
import dev.shoal.bench.testbed.NamespacedHost;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;

/** Runs a {@link BankWorkload} on a fleet in Snapshot mode, and checks its results. */
record BankFaultRun(FaultTestbed fleet, CheckReport report) {
  private static final Duration RECOVERY_TIMEOUT = Duration.ofMinutes(2);
  private static final int SAMPLES = 6;
  private static final long NOISE_BYTES = 4 << 20;

  /** Injects faults, and after each one waits until transfers and complete audits succeed again. */
  void underFaults(long seed, Duration length) throws InterruptedException {
    try (BankWorkload bank = new BankWorkload(fleet.hosts(), Duration.ofMillis(10))) {
      List<Duration> recoveries = new ArrayList<>();
      awaitProgress(bank);
      var faults =
          new FaultInjector(fleet, seed)
              .injectFor(length, () -> recoveries.add(awaitProgress(bank)));
      BankWorkload.Counts counts = bank.counts();
      Duration slowest = recoveries.stream().max(Duration::compareTo).orElseThrow();
      System.out.printf("        %s, %d views%n", faults, fleet.status().view().getNumber());
      report.check(
          counts.wrongTotals() == 0,
          "%,d whole snapshots: %d with a wrong total",
          counts.audits(),
          counts.wrongTotals());
      report.check(
          slowest.compareTo(RECOVERY_TIMEOUT) < 0,
          "%,d transfers, %,d aborts, %d loads; snapshots were whole again at most %.1f s after each fault",
          counts.transfers(),
          counts.aborts(),
          counts.loads(),
          slowest.toMillis() / 1000.0);
    }
  }

  /**
   * Checks that a transaction that is left open does not make the nodes' memory grow. The first
   * sample is taken a sixth of the way in, once the JVMs have settled.
   */
  void withAReaderLeftOpen(Duration length) throws InterruptedException {
    try (BankWorkload bank = new BankWorkload(fleet.wanted(), Duration.ofMillis(40))) {
      awaitProgress(bank);
      Supplier<String> reader = bank.leaveAReaderOpen();
      List<Long> resident = new ArrayList<>();
      for (int sample = 0; sample < SAMPLES; sample++) {
        Thread.sleep(length.dividedBy(SAMPLES));
        resident.add(
            fleet.wanted().stream().mapToLong(NamespacedHost::residentBytes).max().orElseThrow());
      }
      String outcome = reader.get();
      report.check(
          resident.getLast() - resident.get(SAMPLES / 2 - 1) < NOISE_BYTES,
          "%,d transfers; the largest node's memory at each sixth, in MiB: %s",
          bank.counts().transfers(),
          resident.stream().map(bytes -> bytes >> 20).toList());
      report.check(outcome.equals("SNAPSHOT_TOO_OLD"), "the reader's next read got %s", outcome);
      report.check(
          bank.counts().wrongTotals() == 0, "%d wrong totals", bank.counts().wrongTotals());
    }
  }

  private static Duration awaitProgress(BankWorkload bank) {
    long start = System.nanoTime();
    BankWorkload.Counts before = bank.counts();
    while (System.nanoTime() - start < RECOVERY_TIMEOUT.toNanos()
        && (bank.counts().audits() < before.audits() + 10
            || bank.counts().transfers() < before.transfers() + 10)) {
      LockSupport.parkNanos(Duration.ofMillis(50).toNanos());
    }
    return Duration.ofNanos(System.nanoTime() - start);
  }
}
