package dev.shoal.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.entry;
import static org.assertj.core.api.Assertions.tuple;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.Abort;
import dev.shoal.cache.v1.CommitRequest;
import dev.shoal.cache.v1.Entry;
import dev.shoal.cache.v1.KeyVersion;
import dev.shoal.client.TransactionAbortedException.Reason;
import io.grpc.Status;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.LongStream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class TransactionTest {
  private final AtomicInteger runs = new AtomicInteger();
  private ScriptedSnapshotNode node;
  private Shoal shoal;
  private Cache<Long, String> titles;

  @BeforeEach
  void start() throws IOException {
    node = new ScriptedSnapshotNode();
    node.hold("title:1", "desk", 11);
    shoal = Shoal.builder().address(node.address()).writeTimeout(Duration.ofMinutes(1)).connect();
    titles = shoal.cache("title", Codec.longs(), Codec.strings());
  }

  @AfterEach
  void stop() throws InterruptedException {
    shoal.close();
    node.stop();
  }

  @Test
  void aCommitNamesEveryVersionReadAndTheLastChangeOfEachKey() {
    Transaction transaction = shoal.transaction();
    transaction.getAll(titles, List.of(1L, 2L));
    transaction.put(titles, 3L, "draft").put(titles, 3L, "lamp").delete(titles, 1L);

    transaction.commit();

    CommitRequest commit = node.commits.get(0);
    assertThat(commit.getReadsList())
        .extracting(read -> read.getKey().toStringUtf8(), KeyVersion::getVersion)
        .containsExactly(tuple("title:1", 11L), tuple("title:2", 0L));
    assertThat(commit.getWritesList())
        .extracting(
            write -> write.getKey().toStringUtf8(),
            Entry::hasValue,
            write -> write.getValue().getData().toStringUtf8())
        .containsExactly(tuple("title:3", true, "lamp"), tuple("title:1", false, ""));
  }

  @Test
  void aKeyIsFetchedOnceAndTheTransactionsOwnChangesComeFirst() {
    Transaction transaction = shoal.transaction();
    assertThat(transaction.get(titles, 1L)).isEqualTo("desk");
    node.hold("title:1", "changed", 12);
    transaction.put(titles, 2L, "lamp");

    assertThat(transaction.getAll(titles, List.of(2L, 1L)))
        .containsExactly(entry(2L, "lamp"), entry(1L, "desk"));
    assertThat(transaction.delete(titles, 1L).get(titles, 1L)).isNull();
    assertThat(node.reads).hasSize(1);
  }

  @Test
  void eachCallCarriesTheSnapshotAndTheNodeOfTheReadBefore() {
    Transaction transaction = shoal.transaction();
    transaction.get(titles, 1L);
    transaction.get(titles, 2L);
    transaction.put(titles, 3L, "lamp").commit();

    assertThat(node.reads)
        .extracting(read -> read.getSnapshot().toStringUtf8(), read -> read.getContext().getNode())
        .containsExactly(tuple("", ""), tuple("read 1", "node-1"));
    assertThat(node.commits.get(0).getSnapshot().toStringUtf8()).isEqualTo("read 2");
    assertThat(node.commits.get(0).getContext().getNode()).isEqualTo("node-1");
  }

  @Test
  void aTransactionStartsFromTheLastCommitOfItsOwnThread() {
    shoal.transaction().put(titles, 1L, "lamp").commit();

    shoal.transaction().get(titles, 1L);
    CompletableFuture.runAsync(
            () -> shoal.transaction().get(titles, 1L), task -> new Thread(task).start())
        .join();

    assertThat(node.reads)
        .extracting(read -> read.getSnapshot())
        .containsExactly(ByteString.copyFromUtf8("commit 1"), ByteString.EMPTY);
  }

  @Test
  void aTransactionThatOnlyReadsSendsNoCommit() {
    String title = shoal.transact(transaction -> transaction.get(titles, 1L));

    assertThat(title).isEqualTo("desk");
    assertThat(node.commits).isEmpty();
  }

  @ParameterizedTest
  @EnumSource
  void anAbortedReadOrCommitGivesItsReasonAndEndsTheTransaction(Reason reason) {
    node.readAborts.add(abortOf(reason));
    node.commitAborts.add(abortOf(reason));
    Transaction reading = shoal.transaction();
    Transaction writing = shoal.transaction().put(titles, 1L, "lamp");

    assertAborted(() -> reading.get(titles, 1L), reason);
    assertAborted(writing::commit, reason);

    assertEnded(reading);
    assertEnded(writing);
  }

  @Test
  void aCommittedTransactionCannotBeUsedAgain() {
    Transaction transaction = shoal.transaction().put(titles, 1L, "lamp");

    transaction.commit();

    assertEnded(transaction);
    assertThat(node.commits).hasSize(1);
  }

  @Test
  void transactStartsAgainFromTheFirstReadUntilItCommits() {
    node.readAborts.add(Abort.ABORT_SNAPSHOT_TOO_OLD);
    node.commitAborts.addAll(List.of(Abort.ABORT_CONFLICT, Abort.ABORT_LEASED));

    int lastRun = shoal.transact(this::readAndWrite);

    assertThat(lastRun).isEqualTo(4);
    assertThat(node.reads).hasSize(4).allMatch(read -> read.getSnapshot().isEmpty());
    assertThat(node.commits)
        .extracting(commit -> commit.getWrites(0).getValue().getData().toStringUtf8())
        .containsExactly("desk 2", "desk 3", "desk 4");
  }

  @Test
  void transactGivesUpWhenItsThreadIsInterrupted() {
    node.commitAborts.add(Abort.ABORT_CONFLICT);
    Thread.currentThread().interrupt();
    try {
      assertAborted(() -> shoal.transact(this::readAndWrite), Reason.CONFLICT);
    } finally {
      assertThat(Thread.interrupted()).isTrue();
    }

    assertThat(runs).hasValue(1);
  }

  @Test
  void whatTheWorkThrowsIsPassedOnWithNothingCommitted() {
    IOException failure = new IOException("the work failed");

    assertThatThrownBy(() ->
            shoal.transact(transaction -> {
              readAndWrite(transaction);
              throw failure;
            }))
        .isSameAs(failure);

    assertThat(runs).hasValue(1);
    assertThat(node.commits).isEmpty();
  }

  @Test
  void aCommitWhoseOutcomeIsUnknownIsNotRepeated() {
    node.status = Status.UNAVAILABLE;

    assertThatThrownBy(() -> shoal.transact(transaction -> transaction.put(titles, 1L, "lamp")))
        .isInstanceOf(CacheUnavailableException.class);

    assertThat(node.commits).hasSize(1);
  }

  @Test
  void aReadThatTheNodeFailsIsAnErrorAndNotAMiss() {
    node.status = Status.UNAVAILABLE;

    assertThatThrownBy(() -> shoal.transaction().get(titles, 1L))
        .isInstanceOf(CacheUnavailableException.class)
        .hasMessageContaining(node.address());
  }

  @Test
  void aFleetInAnotherModeIsAMistakeThatIsNotRetried() {
    node.status = Status.FAILED_PRECONDITION.withDescription("this fleet has no transactions");

    assertThatIllegalStateException()
        .isThrownBy(() -> shoal.transact(this::readAndWrite))
        .withMessageContaining("this fleet has no transactions");

    assertThat(runs).hasValue(1);
  }

  @Test
  void whatIsPastALimitIsRefusedBeforeAnyCall() {
    Transaction transaction = shoal.transaction();
    List<Long> tooMany = LongStream.rangeClosed(0, 10_000).boxed().toList();

    assertThatIllegalArgumentException()
        .isThrownBy(() -> transaction.getAll(titles, tooMany))
        .withMessageContaining("a batch");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> transaction.put(titles, 1L, "v".repeat((1 << 20) + 1)))
        .withMessageContaining("a value");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> tooMany.forEach(key -> transaction.delete(titles, key)))
        .withMessageContaining("a transaction's writes");
    assertThat(node.reads).isEmpty();
  }

  private int readAndWrite(Transaction transaction) {
    int run = runs.incrementAndGet();
    transaction.put(titles, 1L, transaction.get(titles, 1L) + " " + run);
    return run;
  }

  private void assertEnded(Transaction transaction) {
    assertThatIllegalStateException().isThrownBy(() -> transaction.get(titles, 1L));
    assertThatIllegalStateException().isThrownBy(() -> transaction.put(titles, 1L, "late"));
    assertThatIllegalStateException().isThrownBy(transaction::commit);
  }

  private static Abort abortOf(Reason reason) {
    return switch (reason) {
      case CONFLICT -> Abort.ABORT_CONFLICT;
      case SNAPSHOT_TOO_OLD -> Abort.ABORT_SNAPSHOT_TOO_OLD;
      case FLEET_CHANGED -> Abort.ABORT_FLEET_CHANGED;
      case UNAVAILABLE -> Abort.ABORT_UNAVAILABLE;
      case LEASED -> Abort.ABORT_LEASED;
    };
  }

  private static void assertAborted(ThrowingCallable call, Reason reason) {
    assertThatThrownBy(call)
        .isInstanceOfSatisfying(
            TransactionAbortedException.class,
            aborted -> assertThat(aborted.reason()).isEqualTo(reason));
  }
}
