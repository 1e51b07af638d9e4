package dev.shoal.node.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.google.common.collect.Lists;
import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.GetRequest;
import dev.shoal.cache.v1.ScanRequest;
import dev.shoal.cache.v1.ScanResponse;
import dev.shoal.cache.v1.SetRequest;
import dev.shoal.fleet.v1.Consistency;
import dev.shoal.fleet.v1.Member;
import dev.shoal.fleet.v1.View;
import dev.shoal.node.scan.FleetScanner;
import dev.shoal.protocol.limits.CacheApiLimits;
import dev.shoal.protocol.routing.AttachedNodes;
import dev.shoal.runtime.grpc.GrpcTransport;
import dev.shoal.runtime.tls.CertificateRole;
import dev.shoal.runtime.tls.MutualTls;
import io.grpc.Server;
import io.grpc.StatusRuntimeException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class FleetScanTest {
  @TempDir Path directory;

  @ParameterizedTest
  @EnumSource(names = {"CONSISTENCY_STRONG", "CONSISTENCY_SNAPSHOT"})
  void pagesFromAnyNodeGiveEachKeyOnce(Consistency mode) throws IOException {
    try (LoopbackFleet fleet = new LoopbackFleet(2, 2, mode, directory)) {
      List<String> keys = keys("item:", 24_000);
      Lists.partition(keys, 1000).forEach(batch -> set(fleet, batch.hashCode() & 1, batch));
      set(fleet, 0, keys("other:", 10));
      fleet.cache(1).get(GetRequest.newBuilder().addAllKeys(bytes(keys.subList(0, 500))).build());

      List<String> found = scan(fleet, 2, "item:");

      assertThat(found.stream().sorted().toList()).isEqualTo(keys.stream().sorted().toList());
    }
  }

  @Test
  void noKeyIsSkippedWhileItIsOverwrittenOnOtherNodes() throws IOException {
    try (LoopbackFleet fleet = new LoopbackFleet(3, directory)) {
      List<String> keys = keys("item:", 300);
      set(fleet, 0, keys);
      AtomicBoolean scanning = new AtomicBoolean(true);
      CompletableFuture<?> writer =
          CompletableFuture.runAsync(
              () -> {
                for (int turn = 0; scanning.get(); turn++) {
                  set(fleet, turn % 3, keys);
                }
              },
              Thread::startVirtualThread);
      try {
        for (int i = 0; i < 40; i++) {
          assertThat(Set.copyOf(scan(fleet, 3, "item:"))).hasSameSizeAs(keys);
        }
      } finally {
        scanning.set(false);
        writer.join();
      }
    }
  }

  @Test
  void noKeyIsSkippedWhileANodeDrainsAndAScanFailsWhileOneIsDown() throws IOException {
    try (LoopbackFleet fleet = new LoopbackFleet(3, directory)) {
      List<String> keys = keys("item:", 3000);
      set(fleet, 2, keys);

      fleet.setWanted(2, false);
      await()
          .pollInterval(Duration.ofMillis(1))
          .atMost(Duration.ofMinutes(2))
          .ignoreException(StatusRuntimeException.class)
          .until(() -> {
            boolean drained = fleet.metric(2, "shoal_node_items")[0] == 0;
            assertThat(Set.copyOf(scan(fleet, 2, "item:"))).hasSameSizeAs(keys);
            return drained;
          });

      fleet.node(1).close();
      assertThatThrownBy(() -> scan(fleet, 1, "item:"))
          .hasMessageContainingAll("UNAVAILABLE", "node-1 cannot list its keys");
    }
  }

  @Test
  void aPageFailsUnlessEveryMemberListsItsKeysUnderTheSameMembership() throws Exception {
    FleetCertificates certificates = new FleetCertificates();
    MutualTls asNode = certificates.of(CertificateRole.NODE);
    // TLS is not used on 127.0.0.1, so another loopback address stands for another pod.
    NodeSettings settings =
        StandaloneNodes.settings("127.0.0.2", directory, false, asNode, Duration.ZERO);
    try (NodeDataPlane data = new NodeDataPlane(settings, null, fault -> {})) {
      Server current = data.grpc.build().start();
      Server released = GrpcTransport.server(new InetSocketAddress("127.0.0.1", 0)).build().start();
      // The node has no view, so it agrees only with a caller whose newest member has the id 0.
      Member member =
          Member.newBuilder()
              .setIncarnation(data.node.incarnation())
              .setGrpcAddress("127.0.0.2:" + current.getPort())
              .build();
      try {
        assertThat(scanOnly(member, asNode)).isEqualTo(ScanResponse.getDefaultInstance());
        assertThatThrownBy(() -> scanOnly(member, certificates.of(CertificateRole.CLIENT)))
            .hasMessageContaining("may not call");
        assertThatThrownBy(() -> scanOnly(member.toBuilder().setId(1).build(), asNode))
            .hasMessageContaining("members changed");
        assertThatThrownBy(() ->
                scanOnly(
                    member.toBuilder().setGrpcAddress("127.0.0.1:" + released.getPort()).build(),
                    asNode))
            .hasMessageContainingAll("UNIMPLEMENTED", "earlier release");
      } finally {
        current.shutdownNow();
        released.shutdownNow();
      }
    }
  }

  @Test
  void anAttachedNodesCertificateIsAcceptedOnlyAtAnAttachedNodesAddress() throws Exception {
    FleetCertificates certificates = new FleetCertificates();
    MutualTls asNode = certificates.of(CertificateRole.NODE);
    NodeSettings settings =
        StandaloneNodes.settings(
            "127.0.0.2",
            directory,
            false,
            certificates.of(CertificateRole.ATTACHED),
            Duration.ZERO);
    try (NodeDataPlane data = new NodeDataPlane(settings, null, fault -> {})) {
      Server attached = data.grpc.build().start();
      Member.Builder node =
          Member.newBuilder()
              .setIncarnation(data.node.incarnation())
              .setGrpcAddress("127.0.0.2:" + attached.getPort());
      try {
        View.Builder asAttached = View.newBuilder();
        asAttached.addPoolsBuilder().addNodes(node.clone().setId(AttachedNodes.FIRST_ID));

        assertThat(scanOnly(asAttached.build(), asNode))
            .isEqualTo(ScanResponse.getDefaultInstance());
        assertThatThrownBy(() -> scanOnly(node.build(), asNode))
            .hasMessageContainingAll("UNAVAILABLE", "cannot list its keys");
      } finally {
        attached.shutdownNow();
      }
    }
  }

  private static ScanResponse scanOnly(Member member, MutualTls tls) {
    return scanOnly(View.newBuilder().addMembers(member).build(), tls);
  }

  private static ScanResponse scanOnly(View view, MutualTls tls) {
    try (FleetScanner scanner =
        new FleetScanner(() -> view, tls, /* retryTimeout= */ Duration.ZERO)) {
      return scanner.scan(ScanRequest.getDefaultInstance()).join();
    }
  }

  /** Asks the first {@code nodes} nodes for a page in turn. */
  private static List<String> scan(LoopbackFleet fleet, int nodes, String prefix) {
    List<String> found = new ArrayList<>();
    ScanRequest.Builder request =
        ScanRequest.newBuilder().setPrefix(ByteString.copyFromUtf8(prefix));
    int pages = 0;
    do {
      ScanResponse page = fleet.cache(pages++ % nodes).scan(request.build());
      assertThat(page.getKeysCount()).isLessThanOrEqualTo(CacheApiLimits.BATCH_KEYS);
      page.getKeysList().forEach(key -> found.add(key.getKey().toStringUtf8()));
      request.setCursor(page.getCursor());
    } while (request.getCursor() != 0);
    return found;
  }

  private static void set(LoopbackFleet fleet, int node, List<String> keys) {
    SetRequest.Builder request = SetRequest.newBuilder();
    bytes(keys).forEach(key -> request.addEntriesBuilder().setKey(key));
    assertThat(fleet.cache(node).set(request.build()).getStoredList()).containsOnly(true);
  }

  private static List<ByteString> bytes(List<String> keys) {
    return Lists.transform(keys, ByteString::copyFromUtf8);
  }

  private static List<String> keys(String prefix, int count) {
    return IntStream.range(0, count).mapToObj(i -> prefix + i).toList();
  }
}
