package dev.shoal.bench.speed;

import dev.shoal.bench.testbed.BenchEnvironment;
import dev.shoal.fleet.v1.GetStatusRequest;
import dev.shoal.fleet.v1.NodeControlGrpc;
import dev.shoal.fleet.v1.NodeStatus;
import dev.shoal.launcher.JavaCommand;
import dev.shoal.protocol.pod.NodeMemoryBudget;
import dev.shoal.runtime.grpc.GrpcTransport;
import io.grpc.ManagedChannel;
import java.io.IOException;
import java.util.List;

/** A fleet of one node in Strong mode, started as the operator starts one with one core. */
final class SingleNodeFleet implements AutoCloseable {
  static final long MEMORY_BYTES = MeasuredFleet.MEMORY_BYTES;
  static final long CACHE_BYTES = NodeMemoryBudget.of(MEMORY_BYTES).cacheBytes();

  /** The node's process, with its memcached port. */
  final ServerProcess server;

  final String grpcAddress;
  final ManagedChannel channel;
  final ReportSink analyzer;
  private final MeasuredFleet fleet;

  SingleNodeFleet() throws IOException {
    JavaCommand program =
        BenchEnvironment.INSTALLATION.cacheNode().wrappedIn(ServerProcess.ON_ITS_CORE);
    fleet = new MeasuredFleet(1, /* tls= */ false, program, "--cores=1");
    server = fleet.nodes().getFirst();
    analyzer = fleet.analyzer;
    grpcAddress = fleet.firstGrpcAddress();
    channel = GrpcTransport.channel(grpcAddress).build();
  }

  /** Starts a sidecar that serves the memcached protocol in front of the node. */
  ServerProcess startSidecar() {
    return fleet.startSidecar(List.of());
  }

  NodeStatus status() {
    return NodeControlGrpc.newBlockingStub(channel)
        .getStatus(GetStatusRequest.getDefaultInstance());
  }

  @Override
  public void close() {
    channel.shutdownNow();
    fleet.close();
  }
}
