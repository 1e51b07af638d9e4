package dev.shoal.node.simulation;

import static dev.shoal.fleet.v1.Consistency.CONSISTENCY_SNAPSHOT;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import dev.shoal.fleet.v1.Envelope;
import dev.shoal.fleet.v1.SnapshotMessage;
import dev.shoal.memory.SnapshotReadPermit;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

/**
 * Seeded histories of transactions under faults, beside the single-key clients of the other modes.
 */
class SnapshotSimulationTest {

  @Test
  void everyHistoryIsUpdateSerializableAndItsSingleKeyCallsAreLinearizable() {
    SimulatedTransactionClients.Tally total = new SimulatedTransactionClients.Tally();
    SeededSimulationRuns.assertAllPass(
        CONSISTENCY_SNAPSHOT,
        trial -> {
          SimulatedTransactionClients.Tally tally = trial.transactionClients.tally;
          total.readOnly += tally.readOnly;
          total.finished += tally.finished;
          total.updates += tally.updates;
          total.committed += tally.committed;
          total.reads += tally.reads;
          total.hits += tally.hits;
          total.fromMemory += tally.fromMemory;
        });
    double finished = (double) total.finished / total.readOnly;
    double committed = (double) total.committed / total.updates;
    double hits = (double) total.hits / total.reads;
    System.out.printf(
        "Snapshot: %d histories, %d read-only transactions (%.1f%% finished), %d updates (%.1f%% committed), %d reads (%.1f%% hit, %d from shared memory)%n",
        SeededSimulationRuns.HISTORIES,
        total.readOnly,
        100 * finished,
        total.updates,
        100 * committed,
        total.reads,
        100 * hits,
        total.fromMemory);
    assertThat(finished).isGreaterThan(0.5);
    assertThat(committed).isGreaterThan(0.2);
    assertThat(hits).isGreaterThan(0.5);
    assertThat(total.fromMemory).isGreaterThan(total.reads / 50);
  }

  @Test
  void aPermitThatCoversEveryCommitIsCaught() {
    assertSomeHistoryHasACycle(trial ->
        trial.transactionClients.tamperWithPermits =
            permit ->
                new SnapshotReadPermit(
                    permit.epoch() + 1,
                    permit.clock(),
                    permit.runs(),
                    permit.homeSlots(),
                    permit.purgedThrough()));
  }

  @Test
  void aClientThatForgetsItsSnapshotIsCaught() {
    assertSomeHistoryHasACycle(
        trial -> trial.transactionClients.tamperWithSnapshots = snapshot -> ByteString.EMPTY);
  }

  @Test
  void newsThatNamesNoKeysIsCaught() {
    assertCaught(message -> {
      for (int i = 0; i < message.getNews().getHashesCount(); i++) {
        message.getNewsBuilder().setHashes(i, 1);
      }
    });
  }

  @Test
  void aCommitWhoseReadsAreNotCheckedIsCaught() {
    assertCaught(message -> {
      if (message.hasPrepare()) {
        message.getPrepareBuilder().clearReads();
      }
    });
  }

  private static void assertCaught(Consumer<SnapshotMessage.Builder> forgery) {
    assertSomeHistoryHasACycle(trial ->
        trial.fleet.wiretap =
            (from, to, envelope) -> {
              Envelope.Builder forged = envelope.toBuilder();
              forged.getMessagesBuilderList().stream()
                  .filter(message -> message.hasSnapshot())
                  .forEach(message -> forgery.accept(message.getSnapshotBuilder()));
              return forged.build();
            });
  }

  private static void assertSomeHistoryHasACycle(Consumer<SimulationRun> sabotage) {
    boolean caught =
        SeededSimulationRuns.violations(CONSISTENCY_SNAPSHOT, 40, sabotage)
            .anyMatch(it -> it.startsWith("a cycle"));
    assertThat(caught).isTrue();
  }
}
