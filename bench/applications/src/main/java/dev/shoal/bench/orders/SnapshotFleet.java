package dev.shoal.bench.orders;

import dev.shoal.bench.auction.DelayingRelay;
import dev.shoal.bench.auction.SharedJvmNodes;
import dev.shoal.bench.testbed.BenchEnvironment;
import dev.shoal.fleet.v1.Consistency;
import dev.shoal.fleet.v1.GetStatusRequest;
import dev.shoal.fleet.v1.NodeControlGrpc;
import dev.shoal.fleet.v1.PlanningSettings;
import dev.shoal.fleet.v1.View;
import dev.shoal.launcher.ControlPolicy;
import dev.shoal.launcher.FleetLauncher;
import dev.shoal.launcher.FreePorts;
import dev.shoal.launcher.JavaCommand;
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

/** Nodes that reach each other over a wire, and that clients reach directly. */
final class SnapshotFleet implements AutoCloseable {
  static final int NODES = 4;

  private static final long MEMORY = 1L << 30;

  private final FleetLauncher launcher = BenchEnvironment.newLauncher("orders");
  private final List<LocalNodeConfig> nodes = new ArrayList<>();

  SnapshotFleet(String scheme, DelayingRelay wire) throws IOException {
    for (int node = 0; node < NODES; node++) {
      LocalNodeConfig config =
          LocalNodeConfig.of("node-" + node, MEMORY).plusFlags("--snapshot=" + scheme);
      int relayPort = wire.to(config.ports().port(Listener.CACHE_GRPC));
      nodes.add(config.advertisedAt(FreePorts.address(relayPort)));
    }
    launcher
        .startNodes("nodes", nodes, JavaCommand.ofClass(SharedJvmNodes.class))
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

  /** The keys that nodes have had to ask another for. */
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
