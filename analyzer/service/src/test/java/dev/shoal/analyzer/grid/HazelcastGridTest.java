package dev.shoal.analyzer.grid;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.shoal.analyzer.sampling.AnalyzerBounds;
import dev.shoal.protocol.routing.GroupEntries;
import dev.shoal.protocol.routing.GroupTable;
import dev.shoal.protocol.routing.PlanTable;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** Two real members, on two loopback addresses as two pods would have. */
class HazelcastGridTest {
  @Test
  void replicasShareTheLabelsOfObjectsAndAPlanOverGroupsOutlivesItsMaker() throws IOException {
    assumeTrue(System.getProperty("os.name").equals("Linux"), "127.0.0.2 is loopback on Linux");
    int port;
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = socket.getLocalPort();
    }
    long[] keys = LongStream.range(0, 2000).toArray();
    int[] labels = IntStream.range(0, keys.length).map(key -> key % 7).toArray();
    GroupTable base = tableOf(1);
    PlanTable plan =
        PlanTable.builder(2, List.of("a"))
            .routeGroup(2, new int[] {0}, 1)
            .groups(tableOf(2), false)
            .build();
    try (HazelcastGrid first = join("127.0.0.1", port);
        HazelcastGrid second = join("127.0.0.2", port)) {
      await()
          .atMost(Duration.ofMinutes(2))
          .until(() -> first.otherLeader().isPresent() || second.otherLeader().isPresent());
      first.objectLabels().vote(keys, labels);
      first.plans().put(plan, base);

      assertThat(
              Arrays.stream(second.objectLabels().lookUp(keys)).map(GroupEntries::group).toArray())
          .isEqualTo(labels);
      first.close();

      await().atMost(Duration.ofMinutes(2)).until(() -> second.otherLeader().isEmpty());
      assertThat(Arrays.stream(second.objectLabels().groupSizes()).sum())
          .as("its own half")
          .isBetween(850, 1150);
      assertThat(second.plans().get(2, base).orElseThrow().groups().checksum())
          .isEqualTo(plan.groups().checksum());
      assertThat(second.plans().get(2, GroupTable.EMPTY)).as("without its base").isEmpty();
    }
  }

  private static GroupTable tableOf(int group) {
    return GroupTable.of(
        _ -> new int[] {GroupEntries.entry(0, 1, 0), GroupEntries.entry(1, group, 0)});
  }

  private static HazelcastGrid join(String host, int port) {
    return HazelcastGrid.join(
        new HazelcastGridSettings(
            "test", InetAddress.ofLiteral(host), port, Optional.of("127.0.0.1")),
        1,
        AnalyzerBounds.DEFAULT);
  }
}
