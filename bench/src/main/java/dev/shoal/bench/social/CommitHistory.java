package dev.shoal.bench.social;

import java.util.Map;
import java.util.NavigableMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;

/** The database's commits, against which each read is checked. It is thread-safe. */
final class CommitHistory {
  enum Verdict {
    FRESH,
    /**
     * The value was replaced before the read began, but no longer ago than the consistency mode
     * allows.
     */
    TOLERATED,
    /**
     * The value was replaced by a commit that outlived its write lease, for which no mode makes a
     * promise.
     */
    EXCUSED,
    STALE,
    /** No commit made this value. */
    INVENTED
  }

  /** {@code ageNanos} is how long before the read began the value was replaced. */
  record Judgement(Verdict verdict, long ageNanos) {}

  private static final long UNDER_WAY = Long.MAX_VALUE;

  private record Commit(String content, long returnedAtNanos, boolean late) {}

  private final long allowedAgeNanos;
  private final Map<VersionedRow.Key, NavigableMap<Long, Commit>> commits =
      new ConcurrentHashMap<>();

  CommitHistory(long allowedAgeNanos) {
    this.allowedAgeNanos = allowedAgeNanos;
  }

  /**
   * Records a commit that is about to be sent. A reader may see its row before the commit call
   * returns.
   */
  void committing(VersionedRow.Key key, VersionedRow row) {
    committed(key, row, UNDER_WAY, false);
  }

  void committed(VersionedRow.Key key, VersionedRow row, long returnedAtNanos, boolean late) {
    of(key).put(row.version(), new Commit(row.content(), returnedAtNanos, late));
  }

  Judgement judge(VersionedRow.Key key, VersionedRow read, long startedAtNanos) {
    Commit source = of(key).get(read.version());
    if (source == null || !source.content().equals(read.content())) {
      return new Judgement(Verdict.INVENTED, 0);
    }
    Judgement worst = new Judgement(Verdict.FRESH, 0);
    for (Commit later : of(key).tailMap(read.version(), false).values()) {
      if (later.returnedAtNanos() < startedAtNanos) {
        long age = startedAtNanos - later.returnedAtNanos();
        Verdict verdict =
            age <= allowedAgeNanos
                ? Verdict.TOLERATED
                : later.late() ? Verdict.EXCUSED : Verdict.STALE;
        worst = verdict.compareTo(worst.verdict()) > 0 ? new Judgement(verdict, age) : worst;
      }
    }
    return worst;
  }

  /** Whether the row is the last that was recorded for its key. */
  boolean isLatest(VersionedRow.Key key, VersionedRow row) {
    return of(key).lastKey() == row.version()
        && of(key).lastEntry().getValue().content().equals(row.content());
  }

  private NavigableMap<Long, Commit> of(VersionedRow.Key key) {
    return commits.computeIfAbsent(key, none -> new ConcurrentSkipListMap<>());
  }
}
