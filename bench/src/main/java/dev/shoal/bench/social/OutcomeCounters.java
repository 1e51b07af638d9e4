package dev.shoal.bench.social;

import java.util.concurrent.atomic.AtomicLong;

/** Counts the outcomes of the applications' reads and writes. It is thread-safe. */
public final class OutcomeCounters {
  /**
   * @param reads objects read, of which {@code hits} came from the cache
   * @param stale reads that break the mode's promise, or that no commit made
   * @param excused stale reads behind a commit that outlived its lease
   * @param oldestNanos the greatest age of a read that was within the promise
   */
  public record Counts(
      long reads,
      long hits,
      long stale,
      long excused,
      long oldestNanos,
      long rolledBack,
      long committed,
      long lateCommits) {

    public Counts since(Counts earlier) {
      return new Counts(
          reads - earlier.reads,
          hits - earlier.hits,
          stale - earlier.stale,
          excused - earlier.excused,
          oldestNanos,
          rolledBack - earlier.rolledBack,
          committed - earlier.committed,
          lateCommits - earlier.lateCommits);
    }

    public long writes() {
      return committed + rolledBack;
    }

    public double hitShare() {
      return (double) hits / reads;
    }

    public double commitShare() {
      return (double) committed / writes();
    }
  }

  final AtomicLong reads = new AtomicLong();
  final AtomicLong hits = new AtomicLong();
  final AtomicLong stale = new AtomicLong();
  final AtomicLong excused = new AtomicLong();
  final AtomicLong oldestNanos = new AtomicLong();
  final AtomicLong rolledBack = new AtomicLong();
  final AtomicLong committed = new AtomicLong();
  final AtomicLong lateCommits = new AtomicLong();

  public Counts counts() {
    return new Counts(
        reads.get(),
        hits.get(),
        stale.get(),
        excused.get(),
        oldestNanos.get(),
        rolledBack.get(),
        committed.get(),
        lateCommits.get());
  }
}
