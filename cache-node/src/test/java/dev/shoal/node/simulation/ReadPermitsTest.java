package dev.shoal.node.simulation;

import static dev.shoal.cache.v1.Abort.ABORT_NONE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.cache.v1.SnapshotGetResponse;
import dev.shoal.fleet.v1.Consistency;
import dev.shoal.fleet.v1.Invalidation;
import dev.shoal.fleet.v1.KeyMessage;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/**
 * Transactions that read a node's memory. In each test but the first, that memory holds a version
 * which the transaction must not see. Keys x and w have their home at b, and y has its home at c.
 */
class ReadPermitsTest extends RaceScenario {
  private String x;
  private String w;
  private String y;

  @BeforeEach
  void start() {
    fleet =
        SimulatedFleet.of(
            3,
            Consistency.CONSISTENCY_SNAPSHOT,
            SimulatedFleet.layout(64, 8),
            Invalidation.INVALIDATION_LAZY_VALUE);
    x = keyHomedAt("b");
    w = "other:{" + x + "}";
    y = keyHomedAt("c");
    commit("b", Map.of(x, "x1", w, "w1", y, "y1"));
    await(new TransactionCalls().read(fleet.node("a").cache, List.of(x, w)));
  }

  @Test
  void aVersionIsReadAtItsHomeAndWhereItIsCached() {
    assertThat(inMemory(begunAt("b", x), w)).isEqualTo("w1");
    assertThat(inMemory(begunAt("a", x), w)).isEqualTo("w1");
  }

  @Test
  void aLaterVersionIsNotRead() {
    TransactionCalls reader = begunAt("b", x);

    commit("b", Map.of(w, "w2"));

    assertThat(inMemory(reader, w)).isNull();
  }

  @Test
  void aHomeAtWhichTheTransactionHasNotReadIsNotListed() {
    assertThat(inMemory(begunAt("b", y), w)).isNull();
    assertThat(inMemory(begunAt("a", y), w)).isNull();
  }

  @Test
  void aVersionIsNotReadWhileACommitInTheSnapshotIsUndecidedAtItsHome() {
    holdACommitOfYAndWAtB();

    assertThat(inMemory(begunAt("b", y, x), w)).isNull();
  }

  @Test
  void aCachedVersionIsNotReadWhileItsNewsLagsBehindTheSnapshot() {
    holdACommitOfYAndWAtB();
    TransactionCalls reader = begunAt("c", y);

    await(reader.readWithPermit(fleet.node("a"), List.of(x)));

    assertThat(inMemory(reader, w)).isNull();
  }

  @Test
  void aVersionIsNotReadWhileACommitOfTheLastEpochIsUndecided() {
    holdACommitOfYAndWAtB();
    int epoch = fleet.node("b").node.view().message().getEpoch();
    fleet.remove("a");
    until(() -> fleet.node("b").node.view().message().getEpoch() > epoch);

    assertThat(inMemory(begunAt("b", x), w)).isNull();
  }

  @Test
  void aPurgedVersionIsNotRead() {
    await(at("a").invalidate("other"));

    assertThat(inMemory(begunAt("b", x), w)).isNull();
  }

  @Test
  void aVersionFromBeforeItsSlotLeftAndReturnedIsNotRead() {
    List<String> keys = IntStream.range(0, 40).mapToObj(i -> "moving:" + i).toList();
    keys.forEach(key -> commit("a", Map.of(key, "old")));
    fleet.start("d");
    fleet.settle();
    List<String> moved = keys.stream().filter(key -> homeOf(key).equals("d")).toList();
    moved.forEach(key -> commit("a", Map.of(key, "new")));
    fleet.unwanted.add("d");
    fleet.settle();

    assertThat(moved).anyMatch(key -> storedAt(homeOf(key), key) != null);
    for (String key : moved) {
      assertThat(inMemory(begunAt(homeOf(key), keyHomedAt(homeOf(key))), key)).isNull();
    }
  }

  /** Commits y2 and w2, of which only c is told. */
  private void holdACommitOfYAndWAtB() {
    Held late = hold("b", ReadPermitsTest::isDecision);
    new TransactionCalls().commit(fleet.node("c").cache, Map.of(y, "y2", w, "w2"));
    late.awaitOne();
    pass(10);
  }

  private static boolean isDecision(KeyMessage message) {
    return message.getSnapshot().hasDecision();
  }

  /** Begins a transaction that has read these keys at the node, one after another. */
  private TransactionCalls begunAt(String node, String... keys) {
    TransactionCalls transaction = new TransactionCalls();
    for (String key : keys) {
      assertThat(await(transaction.readWithPermit(fleet.node(node), List.of(key))).getAbort())
          .isEqualTo(ABORT_NONE);
    }
    return transaction;
  }

  private static String inMemory(TransactionCalls transaction, String key) {
    SnapshotGetResponse read = transaction.readMemory(List.of(key));
    return read == null ? null : SingleKeyCalls.text(read.getResults(0));
  }

  private void commit(String node, Map<String, String> writes) {
    assertThat(await(new TransactionCalls().commit(fleet.node(node).cache, writes)).getAbort())
        .isEqualTo(ABORT_NONE);
  }
}
