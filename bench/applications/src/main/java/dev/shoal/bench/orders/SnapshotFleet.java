package dev.shoal.bench.orders;

import dev.shoal.bench.auction.Wire;
import dev.shoal.bench.speed.Server;
import dev.shoal.bench.testbed.Commands;
import dev.shoal.control.Candidate;
import dev.shoal.control.DesiredFleet;
import dev.shoal.control.FleetDriver;
import dev.shoal.control.FleetStatus;
import dev.shoal.control.MemoryFleetStore;
import dev.shoal.fleet.v1.Consistency;
import dev.shoal.fleet.v1.GetStatusRequest;
import dev.shoal.fleet.v1.NodeControlGrpc;
import dev.shoal.fleet.v1.PlanningSettings;
import dev.shoal.fleet.v1.View;
import dev.shoal.protocol.hashing.Hashes;
import dev.shoal.protocol.routing.Views;
import dev.shoal.protocol.transport.Grpc;
import dev.shoal.protocol.transport.NodeMemory;
import io.grpc.ManagedChannel;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** Node processes that reach each other over a wire, and that clients reach directly. */
final class SnapshotFleet implements AutoCloseable {
  static final int NODES = 4;

  private static final long MEMORY = 1L << 30;

  private final Path directory = Files.createTempDirectory(Path.of("/dev/shm"), "shoal-orders");
  private final List<Server> nodes = new ArrayList<>();
  private final FleetDriver control = new FleetDriver("orders", new MemoryFleetStore(), () -> {});

  SnapshotFleet(String scheme, Wire wire) throws IOException {
    List<Candidate> candidates = new ArrayList<>();
    for (int i = 0; i < NODES; i++) {
      String name = "node-" + i;
      int port = Server.freePort();
      List<String> arguments =
          List.of(
              "--name=" + name,
              "--snapshot=" + scheme,
              "--memory=" + MEMORY,
              "--data-dir=" + directory.resolve(name),
              "--grpc-port=" + port,
              "--memcached-port=0",
              "--admin-port=0");
      List<String> flags = NodeMemory.of(MEMORY).jvmFlags();
      nodes.add(
          new Server(
              name,
              Commands.java(name, List.of(), flags, "shoal-cache-node.jar", arguments),
              port));
      candidates.add(new Candidate(name, Grpc.address("127.0.0.1", wire.to(port)), "", true));
    }
    control.update(
        new DesiredFleet(
            candidates,
            Consistency.CONSISTENCY_SNAPSHOT,
            "",
            PlanningSettings.getDefaultInstance(),
            true,
            Set.of()));
    Server.await(
        "a settled fleet",
        () ->
            control
                .status()
                .filter(FleetStatus::settled)
                .filter(it -> it.view().getMembersCount() == NODES)
                .isPresent());
  }

  String address(int node) {
    return Grpc.address("127.0.0.1", nodes.get(node).port());
  }

  /** A tag whose keys have this node as their home. */
  String tagAt(int node) {
    View view = control.status().orElseThrow().view();
    return IntStream.iterate(0, i -> i + 1)
        .mapToObj(i -> "w" + i)
        .filter(tag ->
            Views.bySlot(view)[Hashes.slotOf(Hashes.ofKey(tag.getBytes(StandardCharsets.UTF_8)))]
                    .getHome()
                == view.getMembers(node).getId())
        .findFirst()
        .orElseThrow();
  }

  /** The keys that nodes have had to ask another for. */
  long remoteReads() {
    long reads = 0;
    for (int node = 0; node < NODES; node++) {
      ManagedChannel channel = Grpc.channel(address(node)).build();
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
    for (Server node : nodes) {
      node.close();
      Files.delete(directory.resolve(node.name()).resolve("store"));
      Files.delete(directory.resolve(node.name()));
    }
    Files.delete(directory);
  }
}
