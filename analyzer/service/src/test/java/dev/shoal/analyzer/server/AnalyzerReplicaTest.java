package dev.shoal.analyzer.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.hazelcast.core.Hazelcast;
import com.hazelcast.core.HazelcastInstance;
import dev.shoal.analyzer.grid.HazelcastGridSettings;
import dev.shoal.fleet.v1.AnalyzerGrpc;
import dev.shoal.fleet.v1.AnalyzerOrders;
import dev.shoal.fleet.v1.AnalyzerStatus;
import dev.shoal.fleet.v1.Counters;
import dev.shoal.fleet.v1.Member;
import dev.shoal.fleet.v1.NodeReport;
import dev.shoal.fleet.v1.Overview;
import dev.shoal.fleet.v1.PlanningSettings;
import dev.shoal.fleet.v1.RequestSample;
import dev.shoal.fleet.v1.Usage;
import dev.shoal.fleet.v1.View;
import dev.shoal.protocol.routing.GroupTable;
import dev.shoal.protocol.routing.PlanTable;
import dev.shoal.protocol.routing.PlanTransfer;
import dev.shoal.runtime.grpc.GrpcTransport;
import dev.shoal.runtime.tls.MutualTls;
import io.grpc.ManagedChannel;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.Optional;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Two real replicas, on two loopback addresses as two pods would have. */
class AnalyzerReplicaTest {
  private static final Duration TEST_TIMEOUT = Duration.ofMinutes(2);
  private static final AnalyzerOrders ORDERS =
      AnalyzerOrders.newBuilder()
          .setView(
              View.newBuilder()
                  .addMembers(Member.newBuilder().setName("a").setHttpAddress("app:80"))
                  .addMembers(Member.newBuilder().setName("b").setHttpAddress("app:80")))
          .setSettings(
              PlanningSettings.newBuilder()
                  .setStrategy("Auto")
                  .setReplication("CostBased")
                  .setWindowMillis(2000)
                  .setDriftThresholdPercent(10))
          .build();

  private final int gridPort = freePort();
  private final int grpcPort = freePort();
  private final ManagedChannel toFirst = GrpcTransport.channel("127.0.0.1:" + grpcPort).build();
  private final ManagedChannel toSecond = GrpcTransport.channel("127.0.0.2:" + grpcPort).build();
  private long reads;

  @AfterEach
  void closeChannels() {
    toFirst.shutdownNow();
    toSecond.shutdownNow();
  }

  @Test
  @Tag("K20")
  void eitherReplicaTakesCallsAndAPlanOutlivesTheOneThatMadeIt() throws IOException {
    assumeTrue(System.getProperty("os.name").equals("Linux"), "127.0.0.2 is loopback on Linux");
    try (AnalyzerReplica first = start("127.0.0.1");
        AnalyzerReplica second = start("127.0.0.2")) {
      AnalyzerStatus status =
          await()
              .atMost(TEST_TIMEOUT)
              .until(() -> reportThrough(toFirst), AnalyzerStatus::hasProposal);
      int number = status.getProposal().getNumber();
      assertThat(second.service().overview().getNodesList())
          .as("the overview, through the replica that follows")
          .map(Overview.Node::getName)
          .containsExactly("a", "b");

      first.close();

      PlanTable plan = PlanTransfer.fetch(toSecond, number, GroupTable.EMPTY);
      assertThat(plan.routes()).hasSize(status.getProposal().getRoutes()).isNotEmpty();
      await()
          .atMost(TEST_TIMEOUT)
          .ignoreExceptions()
          .until(
              () -> AnalyzerGrpc.newBlockingStub(toSecond).sync(ORDERS), it -> !it.hasProposal());
      assertThat(second.isRunning()).isTrue();
    }
  }

  @Test
  @Tag("K20")
  void samplesThatEitherReplicaTookInOutliveTheSuddenDeathOfTheLeader() throws IOException {
    assumeTrue(System.getProperty("os.name").equals("Linux"), "127.0.0.2 is loopback on Linux");
    try (AnalyzerReplica _ = start("127.0.0.1");
        AnalyzerReplica _ = start("127.0.0.2")) {
      HazelcastInstance leader =
          Hazelcast.getAllHazelcastInstances().stream()
              .filter(each -> each.getCluster().getMembers().iterator().next().localMember())
              .findAny()
              .orElseThrow();
      await().atMost(TEST_TIMEOUT).until(() -> leader.getCluster().getMembers().size() == 2);
      AnalyzerGrpc.newBlockingStub(toSecond).sync(ORDERS);
      AnalyzerGrpc.newBlockingStub(toFirst).report(rareRequest("a", 1001));
      AnalyzerGrpc.newBlockingStub(toSecond).report(rareRequest("b", 1002));
      await().atMost(TEST_TIMEOUT).until(leader.getPartitionService()::isClusterSafe);

      leader.getLifecycleService().terminate();

      AnalyzerStatus status =
          await()
              .atMost(TEST_TIMEOUT)
              .ignoreExceptions()
              .until(() -> reportThrough(toSecond), AnalyzerStatus::hasProposal);
      PlanTable plan =
          PlanTransfer.fetch(toSecond, status.getProposal().getNumber(), GroupTable.EMPTY);
      assertThat(plan.routes().keySet()).contains(1001L, 1002L);
    }
  }

  private static NodeReport rareRequest(String name, long type) {
    RequestSample.Builder sample = RequestSample.newBuilder().setRequestType(type).setCalls(50);
    return NodeReport.newBuilder()
        .setName(name)
        .addRequests(sample.addKeys(1).addReads(50))
        .build();
  }

  private AnalyzerReplica start(String host) throws IOException {
    return AnalyzerReplica.start(
        new HazelcastGridSettings(
            "test", InetAddress.ofLiteral(host), gridPort, Optional.of("127.0.0.1")),
        grpcPort,
        MutualTls.NONE);
  }

  private AnalyzerStatus reportThrough(ManagedChannel other) {
    reads += 4000;
    AnalyzerGrpc.newBlockingStub(other).report(report("a"));
    AnalyzerGrpc.newBlockingStub(toSecond).report(report("b"));
    return AnalyzerGrpc.newBlockingStub(toSecond).sync(ORDERS);
  }

  /** Request types read one of two sets of keys, and a node has room for one set. */
  private NodeReport report(String name) {
    NodeReport.Builder report =
        NodeReport.newBuilder()
            .setName(name)
            .setCounters(Counters.newBuilder().setLocalReads(reads / 2).setRemoteReads(reads / 2))
            .setUsage(Usage.newBuilder().setCapacityItems(10));
    for (int type = 1; type <= 40; type++) {
      RequestSample.Builder sample = report.addRequestsBuilder().setRequestType(type).setCalls(10);
      for (int key = 1; key <= 10; key++) {
        sample.addKeys(type % 2 * 100L + key).addReads(10);
      }
    }
    return report.build();
  }

  private static int freePort() {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    } catch (IOException e) {
      throw new IllegalStateException(e);
    }
  }
}
