package dev.shoal.node.simulation;

import static dev.shoal.cache.v1.Abort.ABORT_CONFLICT;
import static dev.shoal.cache.v1.Abort.ABORT_NONE;
import static dev.shoal.cache.v1.Abort.ABORT_SNAPSHOT_TOO_OLD;
import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.cache.v1.Abort;
import dev.shoal.cache.v1.CommitResponse;
import dev.shoal.cache.v1.SnapshotGetResponse;
import dev.shoal.fleet.v1.Consistency;
import dev.shoal.fleet.v1.Invalidation;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * In Snapshot mode a purge or an expiry is a delete that takes no lock, and it must still have one
 * place in the serial order. The home of key x is b, and that of key y is c.
 */
class VanishingValuesTest extends RaceScenario {
  enum Cause {
    PURGE,
    EXPIRY
  }

  private String x;
  private String y;
  private int expiresAt;

  @BeforeEach
  void start() {
    fleet =
        SimulatedFleet.of(
            3,
            Consistency.CONSISTENCY_SNAPSHOT,
            SimulatedFleet.layout(64, 8),
            Invalidation.INVALIDATION_NONE.getNumber());
    x = "{" + keyHomedAt("b") + "}x";
    y = keyHomedAt("c");
    await(at("a").set(y, "y1"));
  }

  /** The update saw x, so no state has both the old y and no x. */
  @ParameterizedTest
  @CsvSource({"PURGE,false", "PURGE,true", "EXPIRY,false", "EXPIRY,true"})
  void aReaderFromBeforeAnUpdateDoesNotMissAValueThatTheUpdateRead(Cause cause, boolean decided) {
    storeX(cause);
    TransactionCalls reader = transactionThatRead(y);
    Held decision = hold("b", message -> message.getSnapshot().hasDecision());
    transactionThatRead(x).commit(fleet.node("a").cache, Map.of(y, "y2"));
    decision.awaitOne();

    loseX(cause);
    if (decided) {
      decision.release();
    }

    assertThat(read(reader, x).getAbort()).isEqualTo(ABORT_SNAPSHOT_TOO_OLD);
    decision.release();
    SnapshotGetResponse later = read(new TransactionCalls(), x);
    assertThat(later.getAbort()).isEqualTo(ABORT_NONE);
    assertThat(later.getResults(0).hasValue()).isFalse();
  }

  /**
   * The first update overwrites a key that was written after x, and reads the y that the second
   * replaces. It can therefore only come between the two, where x has a value.
   */
  @ParameterizedTest
  @EnumSource
  void anUpdateThatMissedAKeyCannotCommitAheadOfOneThatReadItsValue(Cause cause) {
    String other = keyHomedAt("a");
    TransactionCalls first = transactionThatRead(x, y);
    storeX(cause);
    assertThat(commit(transactionThatRead(x), Map.of(other, "saw x"))).isEqualTo(ABORT_NONE);
    Held prepare = hold("c", message -> message.getSnapshot().getPrepare().getMutationsCount() > 0);
    CompletableFuture<CommitResponse> second =
        transactionThatRead(x).commit(fleet.node("a").cache, Map.of(y, "y2"));
    prepare.awaitOne();
    pass(50);

    loseX(cause);
    Abort outcome = commit(first, Map.of(other, "missed x"));
    pass(50);
    prepare.release();

    assertThat(await(second).getAbort()).isEqualTo(ABORT_NONE);
    assertThat(outcome).isEqualTo(ABORT_CONFLICT);
  }

  @Test
  void aVersionThatExpiresAfterItWasReplacedIsTooOldAndNotAMiss() {
    storeX(Cause.EXPIRY);
    TransactionCalls reader = transactionThatRead(y);
    assertThat(commit(transactionThatRead(x), Map.of(x, "x2", y, "y2"))).isEqualTo(ABORT_NONE);

    loseX(Cause.EXPIRY);

    assertThat(read(reader, x).getAbort()).isEqualTo(ABORT_SNAPSHOT_TOO_OLD);
  }

  /** A value that is to expire does so after about a second, well before a vote times out. */
  private void storeX(Cause cause) {
    long second = epochSecond();
    until(() -> epochSecond() > second);
    expiresAt = cause == Cause.EXPIRY ? (int) epochSecond() + 1 : 0;
    await(at("a").set(x, SingleKeyCalls.value("x1").toBuilder().setExpiresAt(expiresAt).build()));
  }

  private void loseX(Cause cause) {
    switch (cause) {
      case PURGE -> await(at("a").invalidate("{key"));
      case EXPIRY -> until(() -> epochSecond() >= expiresAt);
    }
  }

  private long epochSecond() {
    return fleet.node("b").now().epochSecond();
  }

  private TransactionCalls transactionThatRead(String... keys) {
    TransactionCalls transaction = new TransactionCalls();
    assertThat(read(transaction, keys).getAbort()).isEqualTo(ABORT_NONE);
    return transaction;
  }

  private SnapshotGetResponse read(TransactionCalls transaction, String... keys) {
    return await(transaction.read(fleet.node("a").cache, List.of(keys)));
  }

  private Abort commit(TransactionCalls transaction, Map<String, String> writes) {
    return await(transaction.commit(fleet.node("a").cache, writes)).getAbort();
  }
}
