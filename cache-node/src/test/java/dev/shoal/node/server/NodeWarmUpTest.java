package dev.shoal.node.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.common.io.Closer;
import dev.shoal.fleet.v1.Counters;
import dev.shoal.fleet.v1.GetStatusRequest;
import dev.shoal.fleet.v1.NodeControlGrpc;
import dev.shoal.fleet.v1.NodeStatus;
import dev.shoal.runtime.grpc.GrpcTransport;
import dev.shoal.runtime.tls.CertificateRole;
import dev.shoal.runtime.tls.MutualTls;
import io.grpc.ManagedChannel;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The throwaway fleet that a node runs before it joins. */
class NodeWarmUpTest {
  private static final Duration LONG = Duration.ofMinutes(1);

  @TempDir Path directory;

  @ParameterizedTest
  @CsvSource({"false, false", "true, false", "false, true"})
  void itReadsAndWritesOnBothNodesAndLeavesNoFile(boolean snapshot, boolean secure)
      throws IOException {
    MutualTls tls = secure ? new FleetCertificates().of(CertificateRole.NODE) : MutualTls.NONE;
    try (Closer opened = Closer.create()) {
      NodeWarmUp warmUp =
          new NodeWarmUp(
              StandaloneNodes.settings("127.0.0.1", directory, snapshot, tls, LONG), opened);
      // The first node is called by memcached, and the second only on a link.
      await()
          .atMost(LONG)
          .pollInSameThread()
          .pollInterval(Duration.ofMillis(1))
          .untilAsserted(() -> {
            warmUp.round();
            assertThat(warmUp.counters())
                .hasSize(2)
                .allSatisfy(counters ->
                    assertThat(
                            List.of(
                                counters.getLocalReads(),
                                counters.getRemoteReads(),
                                counters.getWrites()))
                        .doesNotContain(0L));
          });
    }
    assertThat(directory).isEmptyDirectory();
    await().atMost(LONG).until(() -> !hasThread("warm-up"));
  }

  @Test
  void theRealNodeReportsItAndCountsNoneOfItAndEndsItWhenClosed() throws IOException {
    NodeSettings settings =
        StandaloneNodes.settings(
            "127.0.0.1", directory, false, MutualTls.NONE, Duration.ofHours(1));
    try (NodeServer node = new NodeServer(settings, fault -> {})) {
      ManagedChannel channel = GrpcTransport.channel("127.0.0.1:" + node.grpcPort()).build();
      try {
        var control = NodeControlGrpc.newBlockingStub(channel);
        assertThat(control.getStatus(GetStatusRequest.getDefaultInstance()).getWarmingUp())
            .isTrue();
        // The client of the warm-up's links starts its thread after a first round of memcached.
        await().atMost(LONG).until(() -> hasThread("warm-up-"));
        NodeStatus status = control.getStatus(GetStatusRequest.getDefaultInstance());
        assertThat(status.getCounters()).isEqualTo(Counters.getDefaultInstance());
        assertThat(status.getUsage().getItems()).isZero();
      } finally {
        channel.shutdownNow();
      }
    }
    await().atMost(LONG).until(() -> !hasThread("warm-up"));
    assertThat(directory.resolve("warm-up")).doesNotExist();
  }

  private static boolean hasThread(String prefix) {
    return Thread.getAllStackTraces().keySet().stream()
        .anyMatch(thread -> thread.getName().startsWith(prefix));
  }
}
