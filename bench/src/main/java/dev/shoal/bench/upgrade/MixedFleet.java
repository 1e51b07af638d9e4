package dev.shoal.bench.upgrade;

import dev.shoal.bench.testbed.BenchEnvironment;
import dev.shoal.fleet.v1.Consistency;
import dev.shoal.fleet.v1.PlanningSettings;
import dev.shoal.launcher.ChildProcesses;
import dev.shoal.launcher.ControlPolicy;
import dev.shoal.launcher.FleetLauncher;
import dev.shoal.launcher.ListenerPorts;
import dev.shoal.launcher.LocalNodeConfig;
import dev.shoal.protocol.pod.Listener;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/**
 * Three nodes, each of which may be of another build, and the sidecar of a client pod. Fleet
 * control is this build's throughout, since a chart upgrade replaces the operator before any node.
 */
final class MixedFleet implements AutoCloseable {
  static final int NODES = 3;

  private static final long NODE_MEMORY_BYTES = 256L << 20;
  private static final Duration TERMINATION_GRACE_PERIOD = Duration.ofSeconds(30);

  /** Only listeners that the release has may be named here, as it would refuse another's flag. */
  private static final List<Listener> NODE_LISTENERS =
      List.of(Listener.CACHE_GRPC, Listener.MEMCACHED, Listener.NODE_ADMIN);

  private final Consistency mode;
  private final FleetLauncher launcher;
  private final List<LocalNodeConfig> configs = new ArrayList<>();
  private final List<BuildUnderTest> builds = new ArrayList<>();
  private final ListenerPorts sidecarPorts =
      ListenerPorts.free(List.of(Listener.CACHE_GRPC, Listener.SIDECAR_ADMIN));

  /**
   * @param name begins the names of the processes' logs
   */
  MixedFleet(String name, Consistency mode) {
    this.mode = mode;
    launcher = new FleetLauncher(name, process -> BenchEnvironment.logFile(name + "-" + process));
  }

  /** Starts every program from one build, and waits until the fleet serves. */
  void start(BuildUnderTest build) {
    for (int node = 0; node < NODES; node++) {
      LocalNodeConfig config =
          LocalNodeConfig.of("node-" + node, NODE_MEMORY_BYTES, ListenerPorts.free(NODE_LISTENERS));
      configs.add(config.inMode(mode));
      builds.add(build);
      launcher.startNode(configs.getLast(), build.installation().cacheNode());
    }
    launcher.startControl(ControlPolicy.of(mode, PlanningSettings.getDefaultInstance()));
    launcher.awaitSettled();
    configs.forEach(this::hideUnixSocket);
    launcher
        .startSidecar(
            sidecarPorts,
            build.installation().sidecar().plusJvmFlags(List.of("-Xmx192m", "-XX:+UseSerialGC")))
        .awaitReady(sidecarPorts.port(Listener.SIDECAR_ADMIN));
  }

  ChildProcesses children() {
    return launcher.children();
  }

  BuildUnderTest buildOf(int node) {
    return builds.get(node);
  }

  int nodePort(int node) {
    return configs.get(node).ports().port(Listener.CACHE_GRPC);
  }

  int sidecarPort() {
    return sidecarPorts.port(Listener.CACHE_GRPC);
  }

  void drain(int node) {
    launcher.drain(configs.get(node).name());
  }

  /** Stops a drained node, starts another build's in its place, and waits until that serves. */
  void replace(int node, BuildUnderTest build) {
    LocalNodeConfig config = configs.get(node);
    launcher.node(config.name()).process().terminate(TERMINATION_GRACE_PERIOD);
    launcher.remove(config.name());
    launcher.startNode(config, build.installation().cacheNode());
    builds.set(node, build);
    launcher.awaitSettled();
    hideUnixSocket(config);
  }

  @Override
  public void close() {
    launcher.close();
  }

  /**
   * Calls on the socket would bypass the applications' counting relays, and be mistaken for reads
   * of shared memory.
   */
  private void hideUnixSocket(LocalNodeConfig config) {
    try {
      Files.deleteIfExists(launcher.dataDirectory(config.name()).resolve("socket"));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
