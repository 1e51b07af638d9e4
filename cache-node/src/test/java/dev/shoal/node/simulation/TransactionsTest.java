package dev.shoal.node.simulation;

import static dev.shoal.cache.v1.Abort.ABORT_CONFLICT;
import static dev.shoal.cache.v1.Abort.ABORT_FLEET_CHANGED;
import static dev.shoal.cache.v1.Abort.ABORT_LEASED;
import static dev.shoal.cache.v1.Abort.ABORT_NONE;
import static dev.shoal.cache.v1.Abort.ABORT_SNAPSHOT_TOO_OLD;
import static dev.shoal.cache.v1.Outcome.OUTCOME_LOCAL;
import static dev.shoal.cache.v1.Outcome.OUTCOME_REMOTE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.shoal.cache.v1.Abort;
import dev.shoal.cache.v1.BeginWriteRequest;
import dev.shoal.cache.v1.Outcome;
import dev.shoal.cache.v1.SnapshotGetResponse;
import dev.shoal.fleet.v1.Consistency;
import dev.shoal.fleet.v1.Invalidation;
import dev.shoal.fleet.v1.KeyMessage;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Snapshot mode on the nodes a, b and c. The home of key x is b, and that of key y is c. */
class TransactionsTest extends RaceScenario {
  private String x;
  private String y;

  @BeforeEach
  void startLazily() {
    start(Invalidation.INVALIDATION_LAZY);
  }

  /** Pimentel, 3.3, the first scenario. */
  @Test
  void aReadWaitsForACommitThatItsTransactionHasSeenElsewhere() {
    Held late = hold("c", TransactionsTest::isDecision);
    new TransactionCalls().commit(fleet.node("b").cache, Map.of(x, "x2", y, "y2"));
    late.awaitOne();
    TransactionCalls reader = new TransactionCalls();

    assertThat(value(reader, "a", x)).isEqualTo("x2");
    CompletableFuture<SnapshotGetResponse> second = reader.read(fleet.node("a").cache, List.of(y));
    pass(100);
    assertThat(second).isNotDone();
    late.release();
    assertThat(SingleKeyCalls.text(await(second).getResults(0))).isEqualTo("y2");
  }

  /** Pimentel, 3.3, the second scenario. */
  @Test
  void aReaderKeepsItsSnapshotAndHoldsUpNoWriter() {
    TransactionCalls reader = new TransactionCalls();
    assertThat(value(reader, "a", x)).isEqualTo("x1");

    assertThat(commit("b", Map.of(x, "x2", y, "y2"))).isEqualTo(ABORT_NONE);

    assertThat(value(reader, "a", y)).isEqualTo("y1");
  }

  /** Pimentel, 4.1.2, the first scenario. */
  @Test
  void aCachedVersionThatIsTooNewIsPassedOver() {
    String neighbour = anotherKeyAt("b");
    commit("b", Map.of(neighbour, "n1"));
    pass(2500);
    value(new TransactionCalls(), "a", x);
    TransactionCalls reader = new TransactionCalls();
    assertThat(outcome(reader, "a", x)).isEqualTo(OUTCOME_LOCAL);
    commit("b", Map.of(neighbour, "n2"));
    assertThat(value(new TransactionCalls(), "a", neighbour)).isEqualTo("n2");
    assertThat(outcome(new TransactionCalls(), "a", neighbour)).isEqualTo(OUTCOME_LOCAL);

    SnapshotGetResponse read = read(reader, "a", neighbour);

    assertThat(SingleKeyCalls.text(read.getResults(0))).isEqualTo("n1");
    assertThat(read.getResults(0).getOutcome()).isEqualTo(OUTCOME_REMOTE);
  }

  /** Pimentel, 4.1.2, the second scenario. The commit's coordinator sends no news to node a. */
  @Test
  void aCachedVersionThatMayBeTooOldIsPassedOver() {
    String own = keyHomedAt("a");
    value(new TransactionCalls(), "a", x);
    assertThat(outcome(new TransactionCalls(), "a", x)).isEqualTo(OUTCOME_LOCAL);

    commit("b", Map.of(own, "o2", x, "x2"));

    assertThat(value(new TransactionCalls(), "a", x)).isEqualTo("x2");
  }

  /** Pimentel, 4.1.4. */
  @Test
  void anUpdateThatReadAnOldCachedVersionSucceedsAtItsSecondTry() {
    value(new TransactionCalls(), "a", x);
    commit("b", Map.of(x, "x2"));
    TransactionCalls first = new TransactionCalls();
    assertThat(value(first, "a", x)).isEqualTo("x1");
    assertThat(commit(first, "a", Map.of(x, "x3"))).isEqualTo(ABORT_CONFLICT);

    TransactionCalls second = new TransactionCalls();
    assertThat(value(second, "a", x)).isEqualTo("x2");
    assertThat(commit(second, "a", Map.of(x, "x3"))).isEqualTo(ABORT_NONE);
  }

  @ParameterizedTest
  @CsvSource({
    "INVALIDATION_NONE,0",
    "INVALIDATION_EAGER,5",
    "INVALIDATION_BATCH,110",
    "INVALIDATION_LAZY,2200"
  })
  void eachSchemeShowsACommitInItsTime(Invalidation scheme, int millis) {
    start(scheme);
    String neighbour = anotherKeyAt("b");
    commit("b", Map.of(neighbour, "n1"));
    await(new TransactionCalls().read(fleet.node("a").cache, List.of(x, neighbour)));

    commit("b", Map.of(x, "x2"));
    pass(millis);

    assertThat(value(new TransactionCalls(), "a", x)).isEqualTo("x2");
    assertThat(outcome(new TransactionCalls(), "a", neighbour))
        .isEqualTo(scheme == Invalidation.INVALIDATION_NONE ? OUTCOME_REMOTE : OUTCOME_LOCAL);
  }

  @Test
  void aCommitsSnapshotMakesAnotherNodeShowIt() {
    value(new TransactionCalls(), "a", x);
    TransactionCalls reader = new TransactionCalls();

    reader.snapshot =
        await(new TransactionCalls().commit(fleet.node("c").cache, Map.of(x, "x2"))).getSnapshot();

    assertThat(value(reader, "a", x)).isEqualTo("x2");
  }

  @Test
  void aCommitAsksOnlyTheHomesOfItsKeys() {
    Held any = hold("c", message -> message.getSnapshot().hasPrepare() || isDecision(message));

    assertThat(commit("a", Map.of(x, "x2"))).isEqualTo(ABORT_NONE);
    assertThat(any.count()).isZero();
  }

  @Test
  void aKeyThatWasCreatedOrDeletedSinceIsSeenAsItWas() {
    String fresh = anotherKeyAt("c");
    TransactionCalls reader = new TransactionCalls();
    value(reader, "a", x);

    commit("b", Map.of(x, "x2", y, "", fresh, "f2"));

    assertThat(value(reader, "a", y)).isEqualTo("y1");
    assertThat(value(reader, "a", fresh)).isNull();
  }

  @Test
  void aReaderThatOutlivesItsVersionsIsToldSoAndNotGivenANewerOne() {
    TransactionCalls reader = new TransactionCalls();
    value(reader, "a", x);
    commit("b", Map.of(x, "x2", y, "y2"));

    pass(11_500);

    assertThat(read(reader, "a", y).getAbort()).isEqualTo(ABORT_SNAPSHOT_TOO_OLD);
  }

  @Test
  void aVersionThatWasEvictedIsTooOldToItsReadersAndAMissToLaterOnes() {
    TransactionCalls reader = new TransactionCalls();
    value(reader, "c", anotherKeyAt("c"));
    for (int i = 0; i < 300; i++) {
      await(at("c").set("{" + y + "}" + i, "filler"));
      read("c", "{" + y + "}" + i);
    }

    assertThat(read(reader, "c", y).getAbort()).isEqualTo(ABORT_SNAPSHOT_TOO_OLD);
    assertThat(value(new TransactionCalls(), "c", y)).isNull();
  }

  @Test
  void keysThatWereInvalidatedAreMissesToLaterTransactions() {
    String neighbour = anotherKeyAt("b");
    commit("b", Map.of(neighbour, "n1"));

    await(at("a").invalidate("{key"));

    TransactionCalls reader = new TransactionCalls();
    assertThat(value(reader, "a", x)).isEqualTo("x1");
    assertThat(value(reader, "a", neighbour)).isNull();
  }

  @Test
  void aFillLeaseIsNeverAVersionOfItsKey() {
    String own = keyHomedAt("a");
    long lease = fillLease("b", own);

    await(at("c").set(own, "newer"));

    assertThat(await(at("b").compareAndSet(own, lease, "older"))).isFalse();
  }

  @Test
  void aCoordinatorThatDiesMidCommitLeavesNoHalfOfIt() {
    Held lost = hold("c", TransactionsTest::isDecision);
    new TransactionCalls().commit(fleet.node("a").cache, Map.of(x, "x2", y, "y2"));
    lost.awaitOne();
    pass(10);
    TransactionCalls open = new TransactionCalls();
    assertThat(value(open, "b", x)).isEqualTo("x2");

    fleet.remove("a");
    pass(1000);
    fleet.settle();

    assertThat(read(open, "b", y).getAbort()).isEqualTo(ABORT_FLEET_CHANGED);
    TransactionCalls later = new TransactionCalls();
    assertThat(value(later, "b", x)).isEqualTo("x2");
    assertThat(value(later, "b", y)).isNull();
  }

  @Test
  void aValueThatStayedLockedWhileItsSlotWasElsewhereIsNotServedAgain() {
    List<String> keys =
        IntStream.range(0, 60)
            .mapToObj(i -> "locked:" + i)
            .filter(key -> homeOf(key).equals("b"))
            .toList();
    keys.forEach(key -> commit("b", Map.of(key, "old")));
    TransactionCalls undecided = new TransactionCalls();
    await(undecided.read(fleet.node("a").cache, keys));
    Held lost = hold("b", TransactionsTest::isDecision);
    undecided.commit(fleet.node("a").cache, Map.of(y, "y2"));
    lost.awaitOne();

    fleet.isolate("b", 20 * EventQueue.SECOND);
    pass(18_000);
    assertThat(keys).allMatch(key -> commit("a", Map.of(key, "new")) == ABORT_NONE);
    until(() -> keys.stream().anyMatch(key -> homeOf(key).equals("b")));

    assertThat(keys).extracting(key -> read("a", key)).contains("new").doesNotContain("old");
  }

  @Test
  void aParticipantThatDiesBeforeItVotesAbortsTheCommitAndFreesTheOthers() {
    fleet.node("c").crash();

    assertThat(commit("a", Map.of(x, "x2", y, "y2"))).isNotEqualTo(ABORT_NONE);
    assertThat(read("a", x)).isEqualTo("x1");
  }

  @Test
  void aNodeThatJoinsCostsOnlyTheKeysThatMoveToIt() {
    List<String> keys = IntStream.range(0, 40).mapToObj(i -> "kept:" + i).toList();
    keys.forEach(key -> commit("a", Map.of(key, "v")));

    fleet.start("d");
    fleet.settle();

    assertThat(keys).anyMatch(key -> homeOf(key).equals("d"));
    assertThat(keys)
        .allMatch(
            key -> (value(new TransactionCalls(), "a", key) == null) == homeOf(key).equals("d"));
  }

  @Test
  void aWriteSessionHidesItsKeysInOneStepAndKeepsCommitsOut() {
    TransactionCalls reader = new TransactionCalls();
    value(reader, "a", x);
    var both =
        BeginWriteRequest.newBuilder()
            .addKeys(SingleKeyCalls.bytes(x))
            .addKeys(SingleKeyCalls.bytes(y));

    await(fleet.node("c").cache.beginWrite(both.build()));

    assertThat(value(reader, "a", y)).isEqualTo("y1");
    assertThat(value(new TransactionCalls(), "c", x)).isNull();
    assertThat(commit("a", Map.of(x, "x2"))).isEqualTo(ABORT_LEASED);
  }

  @Test
  void readsAreTrackedLikeAnyOthers() {
    await(new TransactionCalls().read(fleet.node("b").cache, List.of(x, y, "absent")));

    var counters = fleet.node("b").tracker.counters();
    assertThat(
            List.of(counters.getLocalReads(), counters.getRemoteReads(), counters.getMissedReads()))
        .containsOnly(1L);
  }

  @Test
  void aChangeOfModeTakesNewNodesAndServesNothingFromTheOld() {
    fleet.consistency = Consistency.CONSISTENCY_STRONG;
    fleet.scheme = null;
    until(() -> fleet.control.status().view().getMembersCount() == 0);
    List.of("a", "b", "c").forEach(fleet::start);
    fleet.settle();

    assertMissesEverywhere(x);
    assertThatThrownBy(() -> commit("a", Map.of(x, "x2"))).hasMessageContaining("Snapshot");
  }

  private void start(Invalidation scheme) {
    fleet =
        SimulatedFleet.of(
            3, Consistency.CONSISTENCY_SNAPSHOT, SimulatedFleet.layout(64, 8), scheme.getNumber());
    x = keyHomedAt("b");
    y = keyHomedAt("c");
    assertThat(commit("b", Map.of(x, "x1", y, "y1"))).isEqualTo(ABORT_NONE);
  }

  private static boolean isDecision(KeyMessage message) {
    return message.getSnapshot().hasDecision();
  }

  private String anotherKeyAt(String node) {
    return "{" + keyHomedAt(node) + "}another";
  }

  private SnapshotGetResponse read(TransactionCalls transaction, String node, String key) {
    return await(transaction.read(fleet.node(node).cache, List.of(key)));
  }

  private String value(TransactionCalls transaction, String node, String key) {
    return SingleKeyCalls.text(read(transaction, node, key).getResults(0));
  }

  private Outcome outcome(TransactionCalls transaction, String node, String key) {
    return read(transaction, node, key).getResults(0).getOutcome();
  }

  private Abort commit(String node, Map<String, String> writes) {
    return commit(new TransactionCalls(), node, writes);
  }

  private Abort commit(TransactionCalls transaction, String node, Map<String, String> writes) {
    return await(transaction.commit(fleet.node(node).cache, writes)).getAbort();
  }
}
