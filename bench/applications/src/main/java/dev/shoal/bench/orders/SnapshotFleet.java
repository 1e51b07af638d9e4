package dev.shoal.bench.orders;

import dev.shoal.bench.auction.DelayingRelay;
import dev.shoal.bench.auction.SharedJvmPrograms;
import dev.shoal.bench.testbed.BenchEnvironment;
import dev.shoal.fleet.v1.Consistency;
import dev.shoal.fleet.v1.GetStatusRequest;
import dev.shoal.fleet.v1.NodeControlGrpc;
import dev.shoal.fleet.v1.PlanningSettings;
import dev.shoal.fleet.v1.View;
import dev.shoal.launcher.ControlPolicy;
import dev.shoal.launcher.FleetLauncher;
import dev.shoal.launcher.FreePorts;
import dev.shoal.launcher.LocalNodeConfig;
import dev.shoal.protocol.hashing.WireHashes;
import dev.shoal.protocol.pod.Listener;
import dev.shoal.protocol.routing.ViewQueries;
import dev.shoal.runtime.grpc.GrpcTransport;
import io.grpc.ManagedChannel;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A fleet in Snapshot mode. Its nodes reach each other through a delaying relay, and clients reach
 * them directly.
 */
final class SnapshotFleet implements AutoCloseable {
  static final int NODES = 4;

  private static final long MEMORY_BYTES = 1L << 30;

  private final FleetLauncher launcher = BenchEnvironment.newLauncher("orders");
  private final List<LocalNodeConfig> nodes = new ArrayList<>();

  SnapshotFleet(String scheme, DelayingRelay relay) throws IOException {
    for (int node = 0; node < NODES; node++) {
      LocalNodeConfig config =
          LocalNodeConfig.of("node-" + node, MEMORY_BYTES).plusFlags("--snapshot=" + scheme);
      int relayPort = relay.to(config.ports().port(Listener.CACHE_GRPC));
      nodes.add(config.advertisedAt(FreePorts.address(relayPort)));
    }
    launcher
        .startNodes("nodes", nodes, SharedJvmPrograms.of(BenchEnvironment.INSTALLATION.cacheNode()))
        .getLast()
        .process()
        .awaitListening(nodes.getLast().ports().port(Listener.CACHE_GRPC));
    launcher.startControl(
        ControlPolicy.of(Consistency.CONSISTENCY_SNAPSHOT, PlanningSettings.getDefaultInstance()));
    launcher.awaitSettled();
  }

  String address(int node) {
    return nodes.get(node).grpcAddress();
  }

  /** A tag whose keys have this node as their home. */
  String tagAt(int node) {
    View view = launcher.status().orElseThrow().view();
    return IntStream.iterate(0, i -> i + 1)
        .mapToObj(i -> "w" + i)
        .filter(tag ->
            ViewQueries.bySlot(view)[
                    WireHashes.slotOf(WireHashes.ofKey(tag.getBytes(StandardCharsets.UTF_8)))]
                    .getHome()
                == view.getMembers(node).getId())
        .findFirst()
        .orElseThrow();
  }

  /** The total number of keys that nodes have had to read from another node. */
  long remoteReads() {
    long reads = 0;
    for (int node = 0; node < NODES; node++) {
      ManagedChannel channel = GrpcTransport.channel(address(node)).build();
      var status =
          NodeControlGrpc.newBlockingStub(channel).getStatus(GetStatusRequest.getDefaultInstance());
      reads += status.getCounters().getRemoteReads();
      channel.shutdownNow();
    }
    return reads;
  }

  @Override
  public void close() {
    launcher.close();
  }
}
