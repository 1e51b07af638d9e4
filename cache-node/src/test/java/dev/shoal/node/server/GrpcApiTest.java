package dev.shoal.node.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.Abort;
import dev.shoal.cache.v1.CacheGrpc;
import dev.shoal.cache.v1.CommitRequest;
import dev.shoal.cache.v1.DeleteRequest;
import dev.shoal.cache.v1.Entry;
import dev.shoal.cache.v1.GetRequest;
import dev.shoal.cache.v1.GetResult;
import dev.shoal.cache.v1.IncrementRequest;
import dev.shoal.cache.v1.InvalidateRequest;
import dev.shoal.cache.v1.SetRequest;
import dev.shoal.cache.v1.StreamRequest;
import dev.shoal.cache.v1.StreamResponse;
import dev.shoal.cache.v1.Value;
import dev.shoal.fleet.v1.Consistency;
import dev.shoal.protocol.limits.CacheApiLimits;
import io.grpc.health.v1.HealthCheckRequest;
import io.grpc.health.v1.HealthCheckResponse.ServingStatus;
import io.grpc.health.v1.HealthGrpc;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.AfterParameterizedClassInvocation;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

@ParameterizedClass
@EnumSource(value = Consistency.class, mode = EnumSource.Mode.EXCLUDE, names = "UNRECOGNIZED")
class GrpcApiTest {
  private static LoopbackFleet fleet;

  @Parameter Consistency mode;

  @BeforeParameterizedClassInvocation
  static void start(Consistency mode, @TempDir Path directory) throws IOException {
    fleet = new LoopbackFleet(3, 2, mode, directory);
  }

  @AfterParameterizedClassInvocation
  static void stop() {
    fleet.close();
  }

  @Test
  void aStreamAnswersEveryCallByItsIdAndGoesOnAfterAFailure() throws Exception {
    var stream = CacheGrpc.newBlockingV2Stub(fleet.channel(0)).stream();
    for (int id = 0; id < 100; id++) {
      ByteString key = id == 50 ? ByteString.EMPTY : bytes("stream:" + id);
      SetRequest.Builder set = SetRequest.newBuilder().addEntries(entry(key, key));
      stream.write(StreamRequest.newBuilder().setId(id).setSet(set).build());
    }
    stream.write(StreamRequest.newBuilder().setId(100).build());
    stream.halfClose();
    Map<Long, StreamResponse> answers = new HashMap<>();
    for (StreamResponse answer = stream.read(); answer != null; answer = stream.read()) {
      answers.put(answer.getId(), answer);
    }

    assertThat(answers.remove(50L).getFailure().getMessage()).isEqualTo("a key cannot be empty");
    assertThat(answers.remove(100L).getFailure().getCode()).isEqualTo(12);
    assertThat(answers.values()).hasSize(99).allMatch(it -> it.getSet().getStored(0));
  }

  @Test
  void aBatchWrittenAtOneNodeIsReadAtAnotherAndDeletedFromAThird() {
    List<ByteString> keys = IntStream.range(0, 300).mapToObj(i -> bytes("batch:" + i)).toList();
    SetRequest.Builder set = SetRequest.newBuilder();
    keys.forEach(key -> set.addEntries(entry(key, key)));

    assertThat(fleet.cache(0).set(set.build()).getStoredList()).containsOnly(true);
    assertThat(getUntilHit(1, keys)).extracting(it -> it.getValue().getData()).isEqualTo(keys);
    var deleted = fleet.cache(2).delete(DeleteRequest.newBuilder().addAllKeys(keys).build());

    assertThat(deleted.getExistedList()).containsOnly(true);
    fleet.assertVisible(() -> {
      assertThat(get(0, keys)).noneMatch(GetResult::hasValue);
      assertThat(get(1, keys)).noneMatch(GetResult::hasValue);
    });
  }

  @Test
  void theLargestKeyAndValueCrossNodesWhole() {
    ByteString key = bytes("k".repeat(CacheApiLimits.KEY_BYTES));
    ByteString value = bytes("v".repeat(CacheApiLimits.VALUE_BYTES));

    set(key, value);

    assertThat(getUntilHit(1, List.of(key)).getFirst().getValue().getData()).isEqualTo(value);
    assertThatThrownBy(() -> get(0, Collections.nCopies(17, key)))
        .hasMessageContainingAll("RESOURCE_EXHAUSTED", isSnapshot() ? "4 MiB" : "16 MiB");
  }

  @Test
  void whatIsPastALimitIsRefusedByName() {
    assertThatThrownBy(() -> get(0, List.of(bytes("k".repeat(1025)))))
        .hasMessage("INVALID_ARGUMENT: a key of 1025 bytes is over the limit of 1024");
    assertThatThrownBy(() -> get(0, List.of(ByteString.EMPTY))).hasMessageContaining("empty");
    assertThatThrownBy(() -> get(0, Collections.nCopies(10_001, bytes("k"))))
        .hasMessageContaining("limit of 10000");
    assertThatThrownBy(() -> set(bytes("k"), bytes("v".repeat(CacheApiLimits.VALUE_BYTES + 1))))
        .hasMessageContaining("limit of 1048576");
    assertThatThrownBy(() -> fleet.cache(0).invalidate(InvalidateRequest.getDefaultInstance()))
        .hasMessageContaining("name a namespace");
  }

  @Test
  void incrementsFromEveryNodeAtOnceEachGetANumberOfTheirOwn() {
    set(bytes("counter"), bytes("0"));
    IncrementRequest one =
        IncrementRequest.newBuilder().setKey(bytes("counter")).setDelta(1).build();

    List<Future<Long>> sums;
    try (var threads = Executors.newFixedThreadPool(6)) {
      sums =
          IntStream.range(0, 60)
              .mapToObj(i -> threads.submit(() -> fleet.cache(i % 3).increment(one).getValue()))
              .toList();
    }

    assertThat(sums).extracting(Future::resultNow).doesNotHaveDuplicates().contains(1L, 60L);
  }

  @Test
  void onlySnapshotModeHasTransactions() {
    CommitRequest commit =
        CommitRequest.newBuilder().addWrites(entry(bytes("committed"), bytes("v"))).build();

    if (isSnapshot()) {
      assertThat(fleet.cache(0).commit(commit).getAbort()).isEqualTo(Abort.ABORT_NONE);
      assertThat(getUntilHit(1, List.of(bytes("committed"))).getFirst().getValue().getData())
          .isEqualTo(bytes("v"));
    } else {
      assertThatThrownBy(() -> fleet.cache(0).commit(commit))
          .hasMessageContainingAll("FAILED_PRECONDITION", "set spec.consistency.mode to Snapshot");
    }
  }

  @Test
  void healthSaysThatAMemberServes() {
    var health = HealthGrpc.newBlockingStub(fleet.channel(0));

    assertThat(health.check(HealthCheckRequest.getDefaultInstance()).getStatus())
        .isEqualTo(ServingStatus.SERVING);
  }

  private boolean isSnapshot() {
    return mode == Consistency.CONSISTENCY_SNAPSHOT;
  }

  /** On a busy machine a read from another node can run out of time, and is then a miss. */
  private static List<GetResult> getUntilHit(int node, List<ByteString> keys) {
    return await()
        .atMost(Duration.ofMinutes(1))
        .until(() -> get(node, keys), results -> results.stream().allMatch(GetResult::hasValue));
  }

  private static List<GetResult> get(int node, List<ByteString> keys) {
    return fleet.cache(node).get(GetRequest.newBuilder().addAllKeys(keys).build()).getResultsList();
  }

  private static void set(ByteString key, ByteString value) {
    var response =
        fleet.cache(0).set(SetRequest.newBuilder().addEntries(entry(key, value)).build());
    assertThat(response.getStoredList()).containsExactly(true);
  }

  private static Entry entry(ByteString key, ByteString data) {
    return Entry.newBuilder().setKey(key).setValue(Value.newBuilder().setData(data)).build();
  }

  private static ByteString bytes(String text) {
    return ByteString.copyFromUtf8(text);
  }
}
