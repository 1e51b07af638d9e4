package dev.shoal.bench.social;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.bench.social.Ledger.Verdict;
import org.junit.jupiter.api.Test;

class LedgerTest {
  private static final Row.Key KEY = new Row.Key(Row.Kind.PROFILE, 1);
  private static final Row OLD = new Row(1, "a");
  private static final Row NEW = new Row(2, "b");

  @Test
  void aValueIsStaleOnceTheNextCommitHasReturned() {
    Ledger ledger = withOldValue(0);
    ledger.committing(KEY, NEW);
    assertThat(ledger.judge(KEY, OLD, 50).verdict()).isEqualTo(Verdict.FRESH);
    assertThat(ledger.judge(KEY, NEW, 50).verdict()).isEqualTo(Verdict.FRESH);

    ledger.committed(KEY, NEW, 100, false);

    assertThat(ledger.judge(KEY, OLD, 99).verdict()).isEqualTo(Verdict.FRESH);
    assertThat(ledger.judge(KEY, OLD, 101).verdict()).isEqualTo(Verdict.STALE);
  }

  @Test
  void anOldValueIsToleratedForTheAllowedAgeAndNoLonger() {
    Ledger ledger = withOldValue(30);
    ledger.committed(KEY, NEW, 100, false);

    assertThat(ledger.judge(KEY, OLD, 130)).isEqualTo(new Ledger.Judgement(Verdict.TOLERATED, 30));
    assertThat(ledger.judge(KEY, OLD, 131).verdict()).isEqualTo(Verdict.STALE);
  }

  @Test
  void aLateCommitExcusesAnOldValueOnlyUntilATimelyOne() {
    Ledger ledger = withOldValue(0);
    ledger.committed(KEY, NEW, 100, true);
    ledger.committed(KEY, new Row(3, "c"), 200, false);

    assertThat(ledger.judge(KEY, OLD, 150).verdict()).isEqualTo(Verdict.EXCUSED);
    assertThat(ledger.judge(KEY, OLD, 250).verdict()).isEqualTo(Verdict.STALE);
  }

  @Test
  void aValueThatNoCommitMadeIsCaught() {
    Ledger ledger = withOldValue(0);

    assertThat(ledger.judge(KEY, NEW, 1).verdict()).isEqualTo(Verdict.INVENTED);
    assertThat(ledger.judge(KEY, new Row(1, "z"), 1).verdict()).isEqualTo(Verdict.INVENTED);
  }

  private static Ledger withOldValue(long allowedAge) {
    Ledger ledger = new Ledger(allowedAge);
    ledger.committed(KEY, OLD, 0, false);
    return ledger;
  }
}
