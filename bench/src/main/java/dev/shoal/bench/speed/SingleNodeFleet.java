package dev.shoal.bench.speed;

import dev.shoal.bench.testbed.SystemCommands;
import dev.shoal.control.CandidateNode;
import dev.shoal.control.DesiredFleet;
import dev.shoal.control.FleetDriver;
import dev.shoal.control.FleetStatus;
import dev.shoal.control.MemoryFleetStore;
import dev.shoal.fleet.v1.Consistency;
import dev.shoal.fleet.v1.GetStatusRequest;
import dev.shoal.fleet.v1.NodeControlGrpc;
import dev.shoal.fleet.v1.NodeStatus;
import dev.shoal.fleet.v1.PlanningSettings;
import dev.shoal.protocol.pod.NodeMemoryBudget;
import dev.shoal.runtime.grpc.GrpcTransport;
import io.grpc.ManagedChannel;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;

/** A fleet of one node in Strong mode, started as the operator starts one with one core. */
final class SingleNodeFleet implements AutoCloseable {
  static final long MEMORY = 1L << 30;
  static final long CACHE_BYTES = NodeMemoryBudget.of(MEMORY).cacheBytes();

  /** Its port is the memcached one. */
  final ServerProcess server;

  final String grpcAddress = GrpcTransport.address("127.0.0.1", ServerProcess.freePort());
  final ManagedChannel channel;
  final ReportSink analyzer = new ReportSink();
  private final Path directory = Files.createTempDirectory(Path.of("/dev/shm"), "shoal-speed");
  private final FleetDriver control = new FleetDriver("speed", new MemoryFleetStore(), () -> {});

  SingleNodeFleet() throws IOException {
    int port = ServerProcess.freePort();
    List<String> arguments =
        List.of(
            "--name=node",
            "--cores=1",
            "--memory=" + MEMORY,
            "--data-dir=" + directory,
            "--grpc-port=" + grpcAddress.split(":")[1],
            "--memcached-port=" + port,
            "--admin-port=0");
    List<String> flags = NodeMemoryBudget.of(MEMORY).jvmFlags();
    server =
        new ServerProcess(
            "Shoal",
            SystemCommands.java(
                "node", ServerProcess.ON_ITS_CORE, flags, "shoal-cache-node.jar", arguments),
            port);
    control.update(
        new DesiredFleet(
            List.of(new CandidateNode("node", grpcAddress, "", true)),
            Consistency.CONSISTENCY_STRONG,
            analyzer.address(),
            PlanningSettings.newBuilder().setStrategy("Auto").build(),
            true,
            Set.of()));
    ServerProcess.await(
        "the node to serve",
        () ->
            control
                .status()
                .filter(FleetStatus::settled)
                .filter(it -> it.isServing("node"))
                .isPresent());
    channel = GrpcTransport.channel(grpcAddress).build();
  }

  NodeStatus status() {
    return NodeControlGrpc.newBlockingStub(channel)
        .getStatus(GetStatusRequest.getDefaultInstance());
  }

  @Override
  public void close() throws IOException {
    control.close();
    channel.shutdownNow();
    server.close();
    analyzer.close();
    Files.delete(directory.resolve("store"));
    Files.delete(directory);
  }
}
