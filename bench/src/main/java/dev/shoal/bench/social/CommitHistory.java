package dev.shoal.bench.social;

import java.util.Map;
import java.util.NavigableMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;

/** The database's history, against which each read is judged. For any thread. */
final class CommitHistory {
  enum Verdict {
    FRESH,
    /** Replaced before the read began, but within the time that the mode allows. */
    TOLERATED,
    /** Replaced by a commit that outlived its lease, which no mode covers. */
    EXCUSED,
    STALE,
    /** No commit made this value. */
    INVENTED
  }

  /** {@code age} is how long before the read began the value was replaced, in nanoseconds. */
  record Judgement(Verdict verdict, long age) {}

  private static final long UNDER_WAY = Long.MAX_VALUE;

  private record Commit(String content, long returnedAt, boolean late) {}

  private final long allowedAge;
  private final Map<VersionedRow.Key, NavigableMap<Long, Commit>> commits =
      new ConcurrentHashMap<>();

  CommitHistory(long allowedAge) {
    this.allowedAge = allowedAge;
  }

  /** To be called before the commit is sent, as a reader may see it before it returns. */
  void committing(VersionedRow.Key key, VersionedRow row) {
    committed(key, row, UNDER_WAY, false);
  }

  void committed(VersionedRow.Key key, VersionedRow row, long returnedAt, boolean late) {
    of(key).put(row.version(), new Commit(row.content(), returnedAt, late));
  }

  Judgement judge(VersionedRow.Key key, VersionedRow read, long startedAt) {
    Commit source = of(key).get(read.version());
    if (source == null || !source.content().equals(read.content())) {
      return new Judgement(Verdict.INVENTED, 0);
    }
    Judgement worst = new Judgement(Verdict.FRESH, 0);
    for (Commit later : of(key).tailMap(read.version(), false).values()) {
      if (later.returnedAt() < startedAt) {
        long age = startedAt - later.returnedAt();
        Verdict verdict =
            age <= allowedAge ? Verdict.TOLERATED : later.late() ? Verdict.EXCUSED : Verdict.STALE;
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
