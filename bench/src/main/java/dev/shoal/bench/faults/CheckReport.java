package dev.shoal.bench.faults;

import com.google.errorprone.annotations.FormatMethod;
import dev.shoal.bench.social.OutcomeCounters;
import java.util.Locale;

/** Prints each check as ok or FAIL with its figures, and remembers whether all have passed. */
public final class CheckReport {
  private boolean passed = true;

  @FormatMethod
  public void check(boolean holds, String format, Object... figures) {
    passed &= holds;
    System.out.println(
        (holds ? "  ok    " : "  FAIL  ") + String.format(Locale.ROOT, format, figures));
  }

  void checkTraffic(OutcomeCounters.Counts counts, double minHitShare, double minCommitShare) {
    check(
        counts.stale() == 0,
        "%,d reads: %d stale, the oldest by %d ms; %d more behind %d commits that outlived their lease",
        counts.reads(),
        counts.stale(),
        counts.oldestNanos() / 1_000_000,
        counts.excused(),
        counts.lateCommits());
    check(counts.hitShare() >= minHitShare, "%.1f%% of reads hit", 100 * counts.hitShare());
    check(
        counts.commitShare() >= minCommitShare,
        "%.1f%% of %,d writes committed",
        100 * counts.commitShare(),
        counts.writes());
  }

  public boolean passed() {
    return passed;
  }
}
