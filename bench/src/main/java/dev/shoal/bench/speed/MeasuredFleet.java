package dev.shoal.bench.speed;

import dev.shoal.bench.testbed.BenchEnvironment;
import dev.shoal.fleet.v1.Consistency;
import dev.shoal.fleet.v1.PlanningSettings;
import dev.shoal.launcher.ChildProcess;
import dev.shoal.launcher.ControlPolicy;
import dev.shoal.launcher.FleetLauncher;
import dev.shoal.launcher.FreePorts;
import dev.shoal.launcher.JavaCommand;
import dev.shoal.launcher.LaunchedNode;
import dev.shoal.launcher.ListenerPorts;
import dev.shoal.launcher.LocalNodeConfig;
import dev.shoal.launcher.ReadinessProbe;
import dev.shoal.protocol.pod.Listener;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * A ready fleet in Strong mode, with a process for each node. The nodes count their reads and
 * report them to a {@link ReportSink}, so no plan moves keys during a measurement.
 */
final class MeasuredFleet implements AutoCloseable {
  static final long MEMORY_BYTES = 1L << 30;

  final ReportSink analyzer = new ReportSink();
  private final FleetLauncher launcher;
  private final List<ServerProcess> nodes = new ArrayList<>();

  MeasuredFleet(int size, boolean tls, String... nodeFlags) throws IOException {
    this(size, tls, BenchEnvironment.INSTALLATION.cacheNode(), nodeFlags);
  }

  /** Under {@code tls} only the memcached ports are plain text, as they are within a pod. */
  MeasuredFleet(int size, boolean tls, JavaCommand program, String... nodeFlags)
      throws IOException {
    launcher =
        tls ? BenchEnvironment.newLauncherWithTls("speed") : BenchEnvironment.newLauncher("speed");
    String host = tls ? FreePorts.OTHER_POD_HOST : FreePorts.HOST;
    for (int i = 0; i < size; i++) {
      ListenerPorts ports = ListenerPorts.free(host, Listener.OF_NODE);
      launcher.startNode(
          LocalNodeConfig.of("node-" + i, MEMORY_BYTES, ports).plusFlags(nodeFlags), program);
    }
    for (LaunchedNode node : launcher.nodes()) {
      nodes.add(
          new ServerProcess(
              "Shoal", node.process(), node.config().ports().port(Listener.MEMCACHED)));
    }
    launcher.useAnalyzerAt(analyzer.address());
    launcher.startControl(
        ControlPolicy.of(
            Consistency.CONSISTENCY_STRONG,
            PlanningSettings.newBuilder().setStrategy("Auto").build()));
    launcher.awaitSettled();
    for (LaunchedNode node : launcher.nodes()) {
      String admin = node.config().ports().address(Listener.NODE_ADMIN);
      ServerProcess.await(
          node.config().name() + " to be ready", () -> ReadinessProbe.passes(admin));
    }
  }

  /** The nodes' processes, with their memcached ports. */
  List<ServerProcess> nodes() {
    return List.copyOf(nodes);
  }

  String firstGrpcAddress() {
    return launcher.nodes().getFirst().config().grpcAddress();
  }

  MetricsScrape firstNodeMetrics() throws IOException {
    return MetricsScrape.scrape(
        launcher.nodes().getFirst().config().ports().address(Listener.NODE_ADMIN));
  }

  /** Starts the sidecar of a client pod, which serves memcached, and waits until it is ready. */
  ServerProcess startSidecar(List<String> jvmFlags) {
    ListenerPorts ports = ListenerPorts.free(List.of(Listener.MEMCACHED, Listener.SIDECAR_ADMIN));
    ChildProcess process =
        launcher.startSidecar(
            ports, BenchEnvironment.INSTALLATION.sidecar().plusJvmFlags(jvmFlags));
    process.awaitReady(ports.port(Listener.SIDECAR_ADMIN));
    return new ServerProcess("the sidecar", process, ports.port(Listener.MEMCACHED));
  }

  @Override
  public void close() {
    launcher.close();
    analyzer.close();
  }
}
