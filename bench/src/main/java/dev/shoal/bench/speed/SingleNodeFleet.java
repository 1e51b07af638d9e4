package dev.shoal.bench.speed;

import dev.shoal.bench.testbed.BenchEnvironment;
import dev.shoal.fleet.v1.Consistency;
import dev.shoal.fleet.v1.GetStatusRequest;
import dev.shoal.fleet.v1.NodeControlGrpc;
import dev.shoal.fleet.v1.NodeStatus;
import dev.shoal.fleet.v1.PlanningSettings;
import dev.shoal.launcher.ChildProcess;
import dev.shoal.launcher.ControlPolicy;
import dev.shoal.launcher.FleetLauncher;
import dev.shoal.launcher.JavaCommand;
import dev.shoal.launcher.ListenerPorts;
import dev.shoal.launcher.LocalNodeConfig;
import dev.shoal.protocol.pod.Listener;
import dev.shoal.protocol.pod.NodeMemoryBudget;
import dev.shoal.runtime.grpc.GrpcTransport;
import io.grpc.ManagedChannel;
import java.io.IOException;
import java.util.List;

/** A fleet of one node in Strong mode, started as the operator starts one with one core. */
final class SingleNodeFleet implements AutoCloseable {
  static final long MEMORY_BYTES = 1L << 30;
  static final long CACHE_BYTES = NodeMemoryBudget.of(MEMORY_BYTES).cacheBytes();

  /** The node's process, with its memcached port. */
  final ServerProcess server;

  final String grpcAddress;
  final ManagedChannel channel;
  final ReportSink analyzer = new ReportSink();
  private final FleetLauncher launcher = BenchEnvironment.newLauncher("speed");

  SingleNodeFleet() throws IOException {
    LocalNodeConfig config = LocalNodeConfig.of("node", MEMORY_BYTES).plusFlags("--cores=1");
    JavaCommand program =
        BenchEnvironment.INSTALLATION.cacheNode().wrappedIn(ServerProcess.ON_ITS_CORE);
    ChildProcess process = launcher.startNode(config, program).process();
    server = new ServerProcess("Shoal", process, config.ports().port(Listener.MEMCACHED));
    launcher.useAnalyzerAt(analyzer.address());
    launcher.startControl(
        ControlPolicy.of(
            Consistency.CONSISTENCY_STRONG,
            PlanningSettings.newBuilder().setStrategy("Auto").build()));
    launcher.awaitSettled();
    grpcAddress = config.grpcAddress();
    channel = GrpcTransport.channel(grpcAddress).build();
  }

  /** Starts a sidecar that serves the memcached protocol in front of the node. */
  ServerProcess startSidecar() {
    ListenerPorts ports = ListenerPorts.free(List.of(Listener.MEMCACHED));
    ChildProcess process = launcher.startSidecar(ports, BenchEnvironment.INSTALLATION.sidecar());
    return new ServerProcess("the sidecar", process, ports.port(Listener.MEMCACHED));
  }

  NodeStatus status() {
    return NodeControlGrpc.newBlockingStub(channel)
        .getStatus(GetStatusRequest.getDefaultInstance());
  }

  @Override
  public void close() {
    channel.shutdownNow();
    launcher.close();
    analyzer.close();
  }
}
