package dev.shoal.bench.speed;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class MissLedgerTest {
  private static final long SECOND_NANOS = 1_000_000_000;

  private final MissLedger ledger = new MissLedger(2, 10, 0);

  @Test
  void aMissOfAStoredKeyIsUndue() {
    ledger.read(0, 1, 0, 1, 2);
    ledger.read(0, 1, 1, 3, 4);

    assertThat(ledger.counts()).isEqualTo(new MissCounts(2, 1, 1));
  }

  @Test
  void aDeleteExcusesMissesOfItsKeyUntilTheNextSet() {
    ledger.beginDelete(0);
    ledger.read(0, 1, 1, 1, 2);
    ledger.endDelete(0, 3);
    ledger.read(0, 1, 1, 4, 5);
    assertThat(ledger.counts().undue()).isZero();

    ledger.read(1, 1, 1, 4, 5);
    ledger.stored(0, 6, 7);
    ledger.read(0, 1, 1, 8, 9);
    assertThat(ledger.counts().undue()).isEqualTo(2);
  }

  @Test
  void aSetThatOverlapsADeleteOrTheGetPromisesNothing() {
    ledger.beginDelete(0);
    ledger.endDelete(0, 3);
    ledger.stored(0, 2, 4);
    ledger.read(0, 1, 1, 5, 6);
    ledger.stored(0, 7, 9);
    ledger.read(0, 1, 1, 8, 10);

    assertThat(ledger.counts().undue()).isZero();
  }

  @Test
  void expiryExcusesAMissOnlyNearItsTime() {
    ledger.read(0, 1, 1, 7 * SECOND_NANOS, 7 * SECOND_NANOS);
    ledger.read(0, 1, 1, 9 * SECOND_NANOS, 9 * SECOND_NANOS);

    assertThat(ledger.counts()).isEqualTo(new MissCounts(2, 2, 1));
  }

  @Test
  void aFigureDoesNotCountBeyondOnePercentOfUndueMisses() {
    assertThat(new MissCounts(1000, 600, 10).objection("Shoal")).isEmpty();
    assertThat(new MissCounts(1000, 11, 11).objection("Shoal"))
        .contains("Shoal missed 1.1% of gets without cause");
    assertThat(MissCounts.NONE.objection("Shoal")).contains("Shoal answered no get");
  }
}
