package dev.shoal.bench.orders;

import dev.shoal.bench.auction.DelayingRelay;
import dev.shoal.bench.auction.SharedJvmNodes;
import dev.shoal.bench.speed.ServerProcess;
import dev.shoal.bench.testbed.SystemCommands;
import dev.shoal.control.CandidateNode;
import dev.shoal.control.DesiredFleet;
import dev.shoal.control.FleetDriver;
import dev.shoal.control.FleetStatus;
import dev.shoal.control.MemoryFleetStore;
import dev.shoal.fleet.v1.Consistency;
import dev.shoal.fleet.v1.GetStatusRequest;
import dev.shoal.fleet.v1.NodeControlGrpc;
import dev.shoal.fleet.v1.PlanningSettings;
import dev.shoal.fleet.v1.View;
import dev.shoal.protocol.hashing.WireHashes;
import dev.shoal.protocol.pod.NodeMemoryBudget;
import dev.shoal.protocol.routing.ViewQueries;
import dev.shoal.runtime.grpc.GrpcTransport;
import io.grpc.ManagedChannel;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Nodes that reach each other over a wire, and that clients reach directly. */
final class SnapshotFleet implements AutoCloseable {
  static final int NODES = 4;

  private static final long MEMORY = 1L << 30;

  private final Path directory = Files.createTempDirectory(Path.of("/dev/shm"), "shoal-orders");
  private final List<Integer> ports =
      Stream.generate(ServerProcess::freePort).limit(NODES).toList();
  private final ServerProcess nodes;
  private final FleetDriver control = new FleetDriver("orders", new MemoryFleetStore(), () -> {});

  SnapshotFleet(String scheme, DelayingRelay wire) throws IOException {
    List<CandidateNode> candidates = new ArrayList<>();
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(NodeMemoryBudget.of(NODES * MEMORY).jvmFlags());
    command.add("--enable-native-access=ALL-UNNAMED");
    command.addAll(
        List.of("-cp", System.getProperty("java.class.path"), SharedJvmNodes.class.getName()));
    for (int node = 0; node < NODES; node++) {
      String name = nameOf(node);
      command.addAll(
          List.of(
              "--name=" + name,
              "--snapshot=" + scheme,
              "--memory=" + MEMORY,
              "--data-dir=" + directory.resolve(name),
              "--grpc-port=" + ports.get(node),
              "--memcached-port=0",
              "--admin-port=0"));
      String far = GrpcTransport.address("127.0.0.1", wire.to(ports.get(node)));
      candidates.add(new CandidateNode(name, far, "", true));
    }
    nodes = new ServerProcess("the nodes", SystemCommands.start("nodes", command), ports.getLast());
    control.update(
        new DesiredFleet(
            candidates,
            Consistency.CONSISTENCY_SNAPSHOT,
            "",
            PlanningSettings.getDefaultInstance(),
            true,
            Set.of()));
    ServerProcess.await(
        "a settled fleet",
        () ->
            control
                .status()
                .filter(FleetStatus::settled)
                .filter(it -> it.view().getMembersCount() == NODES)
                .isPresent());
  }

  String address(int node) {
    return GrpcTransport.address("127.0.0.1", ports.get(node));
  }

  /** A tag whose keys have this node as their home. */
  String tagAt(int node) {
    View view = control.status().orElseThrow().view();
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
  public void close() throws IOException {
    control.close();
    nodes.close();
    for (int node = 0; node < NODES; node++) {
      Files.delete(directory.resolve(nameOf(node)).resolve("store"));
      Files.delete(directory.resolve(nameOf(node)));
    }
    Files.delete(directory);
  }

  private static String nameOf(int node) {
    return "node-" + node;
  }
}
