package dev.shoal.node.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.collect.Iterators;
import com.google.common.collect.Lists;
import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.Entry;
import dev.shoal.cache.v1.GetRequest;
import dev.shoal.cache.v1.Outcome;
import dev.shoal.cache.v1.SetRequest;
import dev.shoal.fleet.v1.AnalyzerGrpc;
import dev.shoal.fleet.v1.AnalyzerOrders;
import dev.shoal.fleet.v1.AnalyzerStatus;
import dev.shoal.fleet.v1.NodeControlGrpc;
import dev.shoal.fleet.v1.PlanChunk;
import dev.shoal.fleet.v1.ProbeKeysRequest;
import dev.shoal.fleet.v1.Proposal;
import dev.shoal.fleet.v1.WatchRoutingRequest;
import dev.shoal.node.simulation.SampleGroupTables;
import dev.shoal.protocol.hashing.WireHashes;
import dev.shoal.protocol.limits.CacheApiLimits;
import dev.shoal.protocol.pod.Listener;
import dev.shoal.protocol.routing.GroupTable;
import dev.shoal.protocol.routing.PlanChunks;
import dev.shoal.protocol.routing.PlanTable;
import dev.shoal.protocol.routing.PlanTransfer;
import dev.shoal.runtime.grpc.GrpcTransport;
import io.grpc.Server;
import io.grpc.stub.StreamObserver;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class NodeLifecycleTest {
  @TempDir Path directory;

  @Test
  void aNodeThatIsToldToStopPassesOnItsCopiesAndTurnsUnready() throws Exception {
    try (LoopbackFleet fleet = new LoopbackFleet(2, directory)) {
      ByteString key = ByteString.copyFromUtf8("key");
      var set = SetRequest.newBuilder().addEntries(Entry.newBuilder().setKey(key)).build();
      assertThat(fleet.cache(1).set(set).getStored(0)).isTrue();
      assertThat(readiness(fleet.node(1))).isEqualTo(200);

      fleet.node(1).drain(Duration.ofMinutes(1));

      assertThat(readiness(fleet.node(1))).isEqualTo(503);
      var read = fleet.cache(0).get(GetRequest.newBuilder().addKeys(key).build()).getResults(0);
      assertThat(read.getOutcome()).isEqualTo(Outcome.OUTCOME_LOCAL);
    }
  }

  @Test
  void sidecarsHearOfAPlanOnlyOnceEveryNodeHoldsIt() throws Exception {
    PlanTable plan = PlanTable.builder(1, List.of("node-0")).route(7, new int[] {0}, 1).build();
    Server analyzer =
        GrpcTransport.server(new InetSocketAddress("127.0.0.1", 0))
            .addService(new Proposer())
            .addService(PlanTransfer.source(() -> List.of(plan)))
            .build()
            .start();
    try (LoopbackFleet fleet = new LoopbackFleet(2, directory)) {
      var routings =
          NodeControlGrpc.newBlockingStub(fleet.channel(0))
              .withDeadlineAfter(Duration.ofMinutes(1))
              .watchRouting(WatchRoutingRequest.getDefaultInstance());
      assertThat(routings.next().getActivePlan()).isZero();

      fleet.useAnalyzer(GrpcTransport.address("127.0.0.1", analyzer.getPort()));

      assertThat(routings.next().getActivePlan()).isOne();
      assertThat(PlanTransfer.fetch(fleet.channel(1), 1, GroupTable.EMPTY).routes())
          .isEqualTo(plan.routes());
    } finally {
      analyzer.shutdownNow();
    }
  }

  @Test
  void aNodeServesTheDifferenceFromItsPreviousPlan() throws Exception {
    PlanTable first = grouped(1, Map.of(1L, 1, 2L, 1, 3L, 1));
    PlanTable second = grouped(2, Map.of(1L, 1, 2L, 1, 3L, 2));
    Proposer proposer = new Proposer();
    Server analyzer =
        GrpcTransport.server(new InetSocketAddress("127.0.0.1", 0))
            .addService(proposer)
            .addService(PlanTransfer.source(() -> List.of(first, second)))
            .build()
            .start();
    try (LoopbackFleet fleet = new LoopbackFleet(1, directory)) {
      var routings =
          NodeControlGrpc.newBlockingStub(fleet.channel(0))
              .withDeadlineAfter(Duration.ofMinutes(1))
              .watchRouting(WatchRoutingRequest.getDefaultInstance());
      fleet.useAnalyzer(GrpcTransport.address("127.0.0.1", analyzer.getPort()));
      assertThat(
              Iterators.find(routings, routing -> routing.getActivePlan() == 1).getGroupChecksum())
          .isEqualTo(first.groups().checksum());
      proposer.number = 2;

      assertThat(
              Iterators.find(routings, routing -> routing.getActivePlan() == 2).getGroupChecksum())
          .isEqualTo(second.groups().checksum());
      List<PlanChunk> chunks =
          Lists.newArrayList(
              PlanTransfer.download(
                  fleet.channel(0), PlanChunks.request(2, first.groups()).build()));
      assertThat(chunks.stream().mapToInt(chunk -> chunk.getGroupChanges().getEntriesCount()).sum())
          .isOne();
      assertThat(PlanChunks.read(chunks.iterator(), first.groups()).groups().groupOf(3))
          .isEqualTo(2);
    } finally {
      analyzer.shutdownNow();
    }
  }

  @Test
  @Tag("A3")
  void aNodeTellsWhichOfABoundedListOfKeysItHolds() throws Exception {
    try (LoopbackFleet fleet = new LoopbackFleet(1, directory)) {
      ProbeKeysRequest.Builder probe = ProbeKeysRequest.newBuilder();
      for (int i = 0; i < 20; i++) {
        ByteString key = ByteString.copyFromUtf8("key:" + i);
        probe.addKeyHashes(WireHashes.ofKey(key));
        if (i % 9 == 0) {
          fleet
              .cache(0)
              .set(SetRequest.newBuilder().addEntries(Entry.newBuilder().setKey(key)).build());
        }
      }
      var control =
          NodeControlGrpc.newBlockingStub(fleet.channel(0))
              .withDeadlineAfter(Duration.ofMinutes(1));

      assertThat(BitSet.valueOf(control.probeKeys(probe.build()).getHeld().toByteArray()).stream())
          .containsExactly(0, 9, 18);

      probe.clear().addAllKeyHashes(Collections.nCopies(CacheApiLimits.PROBED_KEYS, 1L));
      assertThat(control.probeKeys(probe.build()).getHeld()).isEmpty();
      assertThatThrownBy(() -> control.probeKeys(probe.addKeyHashes(1).build()))
          .hasMessageContaining("INVALID_ARGUMENT: a probe has at most");
    }
  }

  private static PlanTable grouped(int number, Map<Long, Integer> groups) {
    return PlanTable.builder(number, List.of("node-0"))
        .groups(SampleGroupTables.of(groups), false)
        .build();
  }

  private static int readiness(NodeServer node) throws IOException {
    URI probe = URI.create("http://127.0.0.1:" + node.port(Listener.NODE_ADMIN) + "/readyz");
    return ((HttpURLConnection) probe.toURL().openConnection()).getResponseCode();
  }

  private static final class Proposer extends AnalyzerGrpc.AnalyzerImplBase {
    volatile int number = 1;

    @Override
    public void sync(AnalyzerOrders orders, StreamObserver<AnalyzerStatus> response) {
      response.onNext(
          AnalyzerStatus.newBuilder().setProposal(Proposal.newBuilder().setNumber(number)).build());
      response.onCompleted();
    }
  }
}
