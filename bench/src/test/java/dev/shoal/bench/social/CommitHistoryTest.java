package dev.shoal.bench.social;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.bench.social.CommitHistory.Verdict;
import org.junit.jupiter.api.Test;

class CommitHistoryTest {
  private static final VersionedRow.Key KEY = new VersionedRow.Key(VersionedRow.Kind.PROFILE, 1);
  private static final VersionedRow OLD = new VersionedRow(1, "a");
  private static final VersionedRow NEW = new VersionedRow(2, "b");

  @Test
  void aValueIsStaleOnceTheNextCommitHasReturned() {
    CommitHistory history = withOldValue(0);
    history.committing(KEY, NEW);
    assertThat(history.judge(KEY, OLD, 50).verdict()).isEqualTo(Verdict.FRESH);
    assertThat(history.judge(KEY, NEW, 50).verdict()).isEqualTo(Verdict.FRESH);

    history.committed(KEY, NEW, 100, false);

    assertThat(history.judge(KEY, OLD, 99).verdict()).isEqualTo(Verdict.FRESH);
    assertThat(history.judge(KEY, OLD, 101).verdict()).isEqualTo(Verdict.STALE);
  }

  @Test
  void anOldValueIsToleratedForTheAllowedAgeAndNoLonger() {
    CommitHistory history = withOldValue(30);
    history.committed(KEY, NEW, 100, false);

    assertThat(history.judge(KEY, OLD, 130))
        .isEqualTo(new CommitHistory.Judgement(Verdict.TOLERATED, 30));
    assertThat(history.judge(KEY, OLD, 131).verdict()).isEqualTo(Verdict.STALE);
  }

  @Test
  void aLateCommitExcusesAnOldValueOnlyUntilATimelyOne() {
    CommitHistory history = withOldValue(0);
    history.committed(KEY, NEW, 100, true);
    history.committed(KEY, new VersionedRow(3, "c"), 200, false);

    assertThat(history.judge(KEY, OLD, 150).verdict()).isEqualTo(Verdict.EXCUSED);
    assertThat(history.judge(KEY, OLD, 250).verdict()).isEqualTo(Verdict.STALE);
  }

  @Test
  void aValueThatNoCommitMadeIsCaught() {
    CommitHistory history = withOldValue(0);

    assertThat(history.judge(KEY, NEW, 1).verdict()).isEqualTo(Verdict.INVENTED);
    assertThat(history.judge(KEY, new VersionedRow(1, "z"), 1).verdict())
        .isEqualTo(Verdict.INVENTED);
  }

  private static CommitHistory withOldValue(long allowedAgeNanos) {
    CommitHistory history = new CommitHistory(allowedAgeNanos);
    history.committed(KEY, OLD, 0, false);
    return history;
  }
}
