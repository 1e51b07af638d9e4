package dev.shoal.node.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.BeginWriteRequest;
import dev.shoal.cache.v1.CompareAndSetRequest;
import dev.shoal.cache.v1.DeleteRequest;
import dev.shoal.cache.v1.EndWriteRequest;
import dev.shoal.cache.v1.Entry;
import dev.shoal.cache.v1.FillRequest;
import dev.shoal.cache.v1.GetRequest;
import dev.shoal.cache.v1.GetResult;
import dev.shoal.cache.v1.InvalidateRequest;
import dev.shoal.cache.v1.LeasedKey;
import dev.shoal.cache.v1.Outcome;
import dev.shoal.cache.v1.RenewWriteRequest;
import dev.shoal.cache.v1.SetRequest;
import dev.shoal.cache.v1.Value;
import dev.shoal.fleet.v1.Consistency;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.function.Predicate;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInfo;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.AfterParameterizedClassInvocation;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * What each kind of write does to a key and its leases. Snapshot mode applies these rules in a
 * two-phase commit, with code of its own, so this suite holds every mode to the same answers.
 */
@ParameterizedClass
@EnumSource(value = Consistency.class, mode = EnumSource.Mode.EXCLUDE, names = "UNRECOGNIZED")
class GrpcWriteRulesTest {
  private static final int WRITER = 0;
  private static final int READER = 1;
  private static LoopbackFleet fleet;

  @Parameter Consistency mode;

  private ByteString namespace;
  private ByteString key;

  @BeforeParameterizedClassInvocation
  static void start(Consistency mode, @TempDir Path directory) throws IOException {
    fleet = new LoopbackFleet(2, 1, mode, directory);
  }

  @AfterParameterizedClassInvocation
  static void stop() {
    fleet.close();
  }

  @BeforeEach
  void chooseKey(TestInfo test) {
    namespace = ByteString.copyFromUtf8(test.getTestMethod().orElseThrow().getName());
    key = namespace.concat(ByteString.copyFromUtf8(":key"));
  }

  @Test
  void oneCallerGetsTheFillLeaseAndItWorksOnce() {
    long lease = takeFillLease();

    assertThat(get(WRITER, true).getOutcome()).isEqualTo(Outcome.OUTCOME_FILLING);
    assertThat(fill(lease + 1, "forged")).isFalse();
    assertThat(fill(lease, "loaded")).isTrue();
    assertThat(fill(lease, "again")).isFalse();
    awaitValue("loaded");
  }

  @Test
  void aFillWithNoValueGivesTheLeaseUp() {
    long first = takeFillLease();

    assertThat(fill(first, null)).isFalse();

    assertThat(get(READER, true).getLease()).isNotIn(0L, first);
  }

  @Test
  @Tag("C1")
  void everyKindOfWriteVoidsAFillLease() {
    assertVoidsFill(this::delete);
    assertVoidsFill(() -> compareAndSet(0, null));
    assertVoidsFill(() -> endWrite(beginWrite(), null));
    assertVoidsFill(this::invalidateNamespace);
    assertVoidsFill(() -> set("new"));
    awaitValue("new");
  }

  @Test
  void aCompareAndSetThatFailsLeavesAFillLeaseAlone() {
    long lease = takeFillLease();

    assertThat(compareAndSet(12345, "new")).isFalse();

    assertThat(fill(lease, "loaded")).isTrue();
  }

  @Test
  @Tag("C2")
  void aWriteLeaseHidesTheValueAndBarsFillsUntilItEnds() {
    set("old");
    awaitValue("old");

    long lease = beginWrite();

    assertAbsent();
    assertThat(get(READER, true).getLease()).isZero();
    assertThat(renewWrite(lease)).isTrue();
    assertThat(endWrite(lease, "new")).isTrue();
    assertThat(renewWrite(lease)).isFalse();
    awaitValue("new");
  }

  @Test
  @Tag("C6")
  void overlappingWritersLeaveTheKeyAbsent() {
    long first = beginWrite();
    long second = beginWrite();

    assertThat(endWrite(first, "first")).isFalse();
    assertThat(endWrite(second, "second")).isFalse();
    assertAbsent();
  }

  @Test
  @Tag("C6")
  void endingAWriteLeaseTwiceRemovesTheValue() {
    long lease = beginWrite();
    assertThat(endWrite(lease, "new")).isTrue();

    assertThat(endWrite(lease, "new")).isFalse();

    assertAbsent();
  }

  @Test
  void aSetUnderAWriteLeaseStoresNothingAndNeitherDoesTheLease() {
    long lease = beginWrite();

    assertThat(set("other")).isFalse();

    assertThat(endWrite(lease, "new")).isFalse();
    assertAbsent();
  }

  @Test
  void aCompareAndSetUnderAWriteLeaseFailsRatherThanStore() {
    long lease = beginWrite();

    assertThat(compareAndSet(12345, "other")).isFalse();
    assertThatThrownBy(() -> compareAndSet(0, "other"))
        .hasMessageContainingAll("UNAVAILABLE", "a write lease may be held");

    assertThat(endWrite(lease, "new")).isTrue();
  }

  @Test
  void aCompareAndSetAppliesOnlyToTheLatestVersion() {
    assertThat(compareAndSet(0, "first")).isTrue();
    assertThat(compareAndSet(0, "other")).isFalse();
    long first = awaitValue("first").getVersion();

    assertThat(compareAndSet(first, "second")).isTrue();
    assertThat(compareAndSet(first, null)).isFalse();

    assertThat(compareAndSet(awaitValue("second").getVersion(), null)).isTrue();
    assertAbsent();
  }

  @Test
  void aDeleteSaysWhetherTheKeyExisted() {
    set("value");

    assertThat(delete()).isTrue();
    assertThat(delete()).isFalse();
  }

  @Test
  void anExpiredKeyIsAbsentOnceItHasBeenReadAndInSnapshotModeAtOnce() {
    long expiresAt = Instant.now().getEpochSecond() + 1;
    set(value("brief").toBuilder().setExpiresAt((int) expiresAt).build());
    await().until(() -> Instant.now().getEpochSecond() >= expiresAt);

    if (mode != Consistency.CONSISTENCY_SNAPSHOT) {
      assertThat(get(READER, false).hasValue()).isFalse();
    }

    assertThat(delete()).isFalse();
  }

  @Test
  void invalidatingANamespaceDeletesItsValuesAndSpoilsItsWriteLeases() {
    set("old");
    awaitValue("old");
    invalidateNamespace();
    assertAbsent();
    long lease = beginWrite();

    invalidateNamespace();

    assertThat(endWrite(lease, "new")).isFalse();
  }

  private void assertVoidsFill(Runnable write) {
    long lease = takeFillLease();
    write.run();
    assertThat(fill(lease, "stale")).isFalse();
  }

  private void assertAbsent() {
    fleet.assertVisible(() -> {
      assertThat(get(READER, false).hasValue()).isFalse();
      assertThat(get(WRITER, false).hasValue()).isFalse();
    });
  }

  /** Any read may be a miss, so this waits for a hit, which must then be the expected value. */
  private GetResult awaitValue(String expected) {
    fleet.assertVisible(() ->
        assertThat(getUntil(false, GetResult::hasValue).getValue()).isEqualTo(value(expected)));
    return getUntil(false, result -> result.getValue().equals(value(expected)));
  }

  private long takeFillLease() {
    return getUntil(true, result -> result.getLease() != 0).getLease();
  }

  private GetResult getUntil(boolean lease, Predicate<GetResult> wanted) {
    return await()
        .pollDelay(Duration.ZERO)
        .atMost(Duration.ofMinutes(1))
        .until(() -> get(READER, lease), wanted);
  }

  private GetResult get(int node, boolean lease) {
    var request = GetRequest.newBuilder().addKeys(key).setLease(lease);
    return fleet.cache(node).get(request.build()).getResults(0);
  }

  private boolean fill(long lease, String data) {
    var request = FillRequest.newBuilder().addEntries(leased(lease, data));
    return fleet.cache(READER).fill(request.build()).getStored(0);
  }

  private boolean set(String data) {
    return set(value(data));
  }

  private boolean set(Value value) {
    var request =
        SetRequest.newBuilder().addEntries(Entry.newBuilder().setKey(key).setValue(value));
    return fleet.cache(WRITER).set(request.build()).getStored(0);
  }

  private boolean delete() {
    var request = DeleteRequest.newBuilder().addKeys(key);
    return fleet.cache(WRITER).delete(request.build()).getExisted(0);
  }

  private boolean compareAndSet(long version, String data) {
    var request = CompareAndSetRequest.newBuilder().setKey(key).setExpectedVersion(version);
    if (data != null) {
      request.setValue(value(data));
    }
    return fleet.cache(WRITER).compareAndSet(request.build()).getApplied();
  }

  private long beginWrite() {
    var request = BeginWriteRequest.newBuilder().addKeys(key);
    return fleet.cache(WRITER).beginWrite(request.build()).getLeases(0);
  }

  private boolean renewWrite(long lease) {
    var request = RenewWriteRequest.newBuilder().addEntries(leased(lease, null));
    return fleet.cache(WRITER).renewWrite(request.build()).getRenewed(0);
  }

  private boolean endWrite(long lease, String data) {
    var request = EndWriteRequest.newBuilder().addEntries(leased(lease, data));
    return fleet.cache(WRITER).endWrite(request.build()).getStored(0);
  }

  private void invalidateNamespace() {
    fleet.cache(WRITER).invalidate(InvalidateRequest.newBuilder().setNamespace(namespace).build());
  }

  private LeasedKey leased(long lease, String data) {
    LeasedKey.Builder entry = LeasedKey.newBuilder().setKey(key).setLease(lease);
    return (data == null ? entry : entry.setValue(value(data))).build();
  }

  private static Value value(String data) {
    return Value.newBuilder().setData(ByteString.copyFromUtf8(data)).build();
  }
}
