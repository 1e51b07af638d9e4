package dev.shoal.sidecar;

import static dev.shoal.sidecar.SampleFleets.member;
import static dev.shoal.sidecar.SampleFleets.plan;
import static dev.shoal.sidecar.SampleFleets.view;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.CacheGrpc;
import dev.shoal.cache.v1.CallContext;
import dev.shoal.cache.v1.DeleteRequest;
import dev.shoal.cache.v1.GetRequest;
import dev.shoal.fleet.v1.View;
import dev.shoal.protocol.hashing.WireHashes;
import dev.shoal.protocol.routing.PlanTable;
import dev.shoal.runtime.grpc.GrpcTransport;
import io.grpc.ManagedChannel;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class CacheTierServersTest {
  private static final ByteString KEY = ByteString.copyFromUtf8("key");
  private static final int BATCH_KEYS = 20;

  @RegisterExtension final SidecarHarness harness = new SidecarHarness();

  private FakeNode a;
  private FakeNode b;
  private View both;
  private SidecarServer sidecar;
  private CacheGrpc.CacheBlockingStub cache;

  @BeforeEach
  void start() throws IOException {
    a = harness.node("a");
    b = harness.node("b");
    both = view(1, member("a", a.address(), ""), member("b", b.address(), ""));
    sidecar =
        harness.sidecar("--grpc-port 0 --memcached-port 0 --redis-port 0 --node " + a.address());
    ManagedChannel channel =
        GrpcTransport.channel("127.0.0.1:" + sidecar.port("--grpc-port")).build();
    harness.<AutoCloseable>own(channel::shutdownNow);
    cache = CacheGrpc.newBlockingStub(channel);
  }

  @Test
  void withoutAViewItIsNotReadyAndSaysWhy() throws IOException {
    assertThat(SidecarHarness.admin(sidecar, "/readyz")).contains(" 503 ");
    assertThatThrownBy(() -> servedBy("/page", "")).hasMessageContaining("no active cache node");
  }

  @Test
  void batchesFollowEachNewPlanUnlessTheyAskForAnActiveNode() {
    publish(a, plan(1, "/page", "b"));
    assertThat(servedBy("/page", "")).isEqualTo("b");
    assertThat(servedBy("/page", "a")).isEqualTo("a");
    assertThat(servedBy("/page", "gone")).isEqualTo("b");

    publish(a, plan(2, "/page", "a"));
    assertThat(servedBy("/page", "")).isEqualTo("a");
  }

  @Test
  void aMemcachedGetGoesWhereItsKeyIsPlaced() throws IOException {
    RawConnection memcached = harness.own(RawConnection.to(sidecar.port("--memcached-port")));
    int number = 0;
    for (String holder : List.of("a", "b")) {
      PlanTable.Builder plan = PlanTable.builder(++number, List.of(holder));
      publish(a, plan.place(WireHashes.ofKey(KEY), new int[] {0}).build());

      assertThat(memcached.send("get key\n").readThrough("END\n")).contains("\n" + holder + "\n");
    }
  }

  @Test
  void readsFollowThePlanForTheRequestTypeThatTheirConnectionNamed() throws IOException {
    RawConnection redis = harness.own(RawConnection.to(sidecar.port("--redis-port")));
    RawConnection memcached = harness.own(RawConnection.to(sidecar.port("--memcached-port")));
    redis.send("SET shoal:request-type /page\n").readThrough("+OK\n");
    memcached.send("set shoal:request-type 0 0 5\n/page\n").readThrough("STORED\n");
    int number = 0;
    for (String node : List.of("a", "b")) {
      publish(a, plan(++number, "/page", node));

      assertThat(redis.send("GET key\nPING\n").readThrough("+PONG\n")).startsWith("$1\n" + node);
      assertThat(memcached.send("get key\n").readThrough("END\n")).contains("\n" + node + "\n");
    }
  }

  @Test
  void aSingleKeyGoesToItsHomeUnlessAPlanPlacesIt() {
    GetRequest get = GetRequest.newBuilder().addKeys(KEY).build();
    List<String> names = List.of("a", "b");
    int number = 0;
    for (int home = 0; home < names.size(); home++) {
      View.Builder view = both.toBuilder().setNumber(2 + home).clearSlots();
      view.getMembersBuilder(0).setId(10);
      view.getMembersBuilder(1).setId(11);
      view.addSlotsBuilder().setLast(WireHashes.SLOTS - 1).setHome(10 + home);
      both = view.build();
      publish(a, plan(++number, "/page", "a"));
      assertThat(cache.get(get).getNode()).isEqualTo(names.get(home));

      String other = names.get(1 - home);
      publish(
          a,
          PlanTable.builder(++number, List.of(other))
              .place(WireHashes.ofKey(KEY), new int[] {0})
              .build());
      assertThat(cache.get(get).getNode()).isEqualTo(other);
    }
  }

  @Test
  void anUnnamedBatchIsSplitByHomesUntilItIsRepeated() {
    publishWithHomes(plan(1, "/page", "a"));
    GetRequest batch = batch("first").build();

    assertThat(servers(batch)).containsExactlyElementsOf(homesOf(batch)).contains("a", "b");
    assertThat(Set.copyOf(servers(batch))).hasSize(1);
  }

  @Test
  void aBatchStaysWholeIfItIsNamedOrTakesLeasesOrIsPlaced() {
    GetRequest placed = batch("placed").build();
    PlanTable.Builder plan = PlanTable.builder(1, List.of("b"));
    placed.getKeysList().forEach(key -> plan.place(WireHashes.ofKey(key), new int[] {0}));
    publishWithHomes(plan.build());

    assertThat(servers(placed)).containsOnly("b");
    assertThat(Set.copyOf(servers(batch("leased").setLease(true).build()))).hasSize(1);
    CallContext named = CallContext.newBuilder().setRequestType("/page").build();
    assertThat(Set.copyOf(servers(batch("named").setContext(named).build()))).hasSize(1);
  }

  @Test
  void aSplitBatchWithASilentNodeIsReadWholeFromAnother() {
    publishWithHomes(plan(1, "/page", "a"));
    assertThat(servers(batch("before").build())).contains("a", "b");
    b.answersGets = false;

    assertThat(servers(batch("after").build())).hasSize(BATCH_KEYS).containsOnly("a");
  }

  @Test
  void aSplitBatchThatIsTooLargeToGatherIsReadWhole() {
    publishWithHomes(plan(1, "/page", "a"));
    a.paddingBytes = (10 << 20) / BATCH_KEYS;
    b.paddingBytes = a.paddingBytes;

    assertThat(Set.copyOf(servers(batch("large").build()))).hasSize(1);
  }

  @Test
  void aReadSurvivesItsNodeAndAnotherNodeIsWatched() throws InterruptedException {
    publish(a, plan(1, "/page", "a", "b"));

    a.close();

    assertThat(servedBy("/page", "")).isEqualTo("b");
    publish(b, plan(2, "/page", "b"));
  }

  @Test
  void theLastPlanStandsWhileNoNodeAnswersAndANodeThatReturnsIsHeard() throws Exception {
    publish(a, plan(1, "/page", "b"));
    int port = a.port();
    a.close();
    b.close();
    assertThatThrownBy(() -> servedBy("/page", "")).hasMessageContaining("UNAVAILABLE");
    assertThat(SidecarHarness.admin(sidecar, "/")).contains("plan: 1,");

    publish(harness.own(new FakeNode("a", port)), plan(2, "/page", "a"));
  }

  @Test
  void aFailedWriteIsNotSentAgain() {
    publish(a, plan(1, "/page", "b"));

    assertThatThrownBy(() -> cache.delete(DeleteRequest.newBuilder().addKeys(KEY).build()))
        .hasMessage("UNAVAILABLE: no majority");
    assertThat(a.deletes.get() + b.deletes.get()).isEqualTo(1);
  }

  /** Makes node a the home of the lower half of the slots, and node b of the upper. */
  private void publishWithHomes(PlanTable plan) {
    View.Builder view = both.toBuilder().clearSlots();
    view.getMembersBuilder(0).setId(10);
    view.getMembersBuilder(1).setId(11);
    view.addSlotsBuilder().setLast(WireHashes.SLOTS / 2 - 1).setHome(10);
    view.addSlotsBuilder().setFirst(WireHashes.SLOTS / 2).setLast(WireHashes.SLOTS - 1).setHome(11);
    both = view.build();
    publish(a, plan);
    // The first call to a node may take longer than a part of a batch is given.
    List.of("a", "b").forEach(node -> servedBy("/page", node));
  }

  private static GetRequest.Builder batch(String prefix) {
    GetRequest.Builder batch = GetRequest.newBuilder();
    for (int i = 0; i < BATCH_KEYS; i++) {
      batch.addKeys(ByteString.copyFromUtf8(prefix + i));
    }
    return batch;
  }

  private static List<String> homesOf(GetRequest batch) {
    return batch.getKeysList().stream()
        .map(key -> WireHashes.slotOf(WireHashes.ofKey(key)) < WireHashes.SLOTS / 2 ? "a" : "b")
        .toList();
  }

  /** Returns, for each key, the node that answered it. */
  private List<String> servers(GetRequest batch) {
    return cache.get(batch).getResultsList().stream()
        .map(result -> result.getValue().getData().toStringUtf8().strip())
        .toList();
  }

  private void publish(FakeNode node, PlanTable plan) {
    node.publish(both, plan);
    SidecarHarness.awaitAdmin(sidecar, "/", "plan: " + plan.number() + ",");
  }

  private String servedBy(String requestType, String node) {
    CallContext context =
        CallContext.newBuilder().setRequestType(requestType).setNode(node).build();
    return cache.get(GetRequest.newBuilder().setContext(context).addKeys(KEY).build()).getNode();
  }
}
