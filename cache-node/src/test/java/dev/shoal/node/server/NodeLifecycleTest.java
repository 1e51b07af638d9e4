package dev.shoal.node.server;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.Entry;
import dev.shoal.cache.v1.GetRequest;
import dev.shoal.cache.v1.Outcome;
import dev.shoal.cache.v1.SetRequest;
import dev.shoal.fleet.v1.AnalyzerGrpc;
import dev.shoal.fleet.v1.AnalyzerOrders;
import dev.shoal.fleet.v1.AnalyzerStatus;
import dev.shoal.fleet.v1.NodeControlGrpc;
import dev.shoal.fleet.v1.Proposal;
import dev.shoal.fleet.v1.WatchRoutingRequest;
import dev.shoal.protocol.pod.Listener;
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
import java.util.List;
import java.util.Optional;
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
            .addService(PlanTransfer.source(number -> Optional.of(plan)))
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
      assertThat(PlanTransfer.fetch(fleet.channel(1), 1).routes()).isEqualTo(plan.routes());
    } finally {
      analyzer.shutdownNow();
    }
  }

  private static int readiness(NodeServer node) throws IOException {
    URI probe = URI.create("http://127.0.0.1:" + node.port(Listener.NODE_ADMIN) + "/readyz");
    return ((HttpURLConnection) probe.toURL().openConnection()).getResponseCode();
  }

  private static final class Proposer extends AnalyzerGrpc.AnalyzerImplBase {
    @Override
    public void sync(AnalyzerOrders orders, StreamObserver<AnalyzerStatus> response) {
      response.onNext(
          AnalyzerStatus.newBuilder().setProposal(Proposal.newBuilder().setNumber(1)).build());
      response.onCompleted();
    }
  }
}
