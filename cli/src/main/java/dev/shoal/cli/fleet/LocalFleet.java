package dev.shoal.cli.fleet;

import dev.shoal.cli.console.CommandFailure;
import dev.shoal.control.FleetStatus;
import dev.shoal.launcher.FleetLauncher;
import dev.shoal.launcher.Installation;
import dev.shoal.launcher.LaunchException;
import dev.shoal.launcher.LaunchedNode;
import dev.shoal.launcher.ListenerPorts;
import dev.shoal.launcher.LocalNodeConfig;
import dev.shoal.launcher.ReadinessProbe;
import dev.shoal.protocol.pod.JitFlags;
import dev.shoal.protocol.pod.Listener;
import dev.shoal.spec.AnalyzerJvmFlags;
import dev.shoal.spec.DesiredFleetMapper;
import dev.shoal.spec.NodeFlags;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The fleet of {@code shoal up} and {@code shoal demo}: cache nodes, any attached nodes, a sidecar
 * and an analyzer as local processes, with fleet control running in this process.
 */
public final class LocalFleet implements AutoCloseable {
  private static final Duration READY_TIMEOUT = Duration.ofMinutes(3);
  private static final Duration POLL_INTERVAL = Duration.ofMillis(100);

  private static final List<String> SIDECAR_JVM_FLAGS =
      JitFlags.after("-Xmx192m", "-XX:+UseSerialGC", "-XX:+ExitOnOutOfMemoryError");

  /** Most of the analyzer's work here is starting up, which the optimising compiler slows. */
  private static final List<String> QUICK_COMPILER = List.of("-XX:TieredStopAtLevel=1");

  private static final List<Listener> SIDECAR_LISTENERS =
      List.of(
          Listener.SIDECAR_HTTP, Listener.CACHE_GRPC, Listener.MEMCACHED, Listener.SIDECAR_ADMIN);

  private final LocalFleetSpec fleet;
  private final ListenerPorts sidecarPorts;
  private final ListenerPorts analyzerPorts = ListenerPorts.free(Listener.OF_ANALYZER);
  private final StateDirectory state;
  private final FleetLauncher launcher;

  private LocalFleet(LocalFleetSpec fleet, Path stateDirectory) {
    this.fleet = fleet;
    sidecarPorts =
        ListenerPorts.free(Listener.withRedis(SIDECAR_LISTENERS, fleet.spec().redis().enabled()));
    state = StateDirectory.claim(stateDirectory);
    launcher = new FleetLauncher(fleet.name(), state::newLog);
  }

  /** Returns as soon as the processes are launched. */
  public static LocalFleet start(
      Installation installation, LocalFleetSpec spec, Path stateDirectory) {
    LocalFleet fleet = new LocalFleet(spec, stateDirectory);
    Runtime.getRuntime().addShutdownHook(new Thread(fleet::close));
    try {
      fleet.launch(installation);
    } catch (CommandFailure | LaunchException e) {
      fleet.close();
      throw e;
    }
    return fleet;
  }

  public FleetAddresses addresses() {
    return FleetAddresses.of(
        launcher.nodes(), launcher.attachedNodes(), sidecarPorts, analyzerPorts);
  }

  /**
   * Waits until every program serves, writes {@code fleet.json}, and restarts any that dies later.
   */
  public void awaitReady() throws InterruptedException {
    long startNanos = System.nanoTime();
    for (Optional<String> reason = whyNotReady(); reason.isPresent(); reason = whyNotReady()) {
      Optional<String> death = launcher.firstExitReport();
      Thread.sleep(POLL_INTERVAL);
      if (death.isPresent()) {
        throw CommandFailure.failed(launcher.children().isClosed() ? "interrupted" : death.get());
      }
      if (System.nanoTime() - startNanos > READY_TIMEOUT.toNanos()) {
        throw CommandFailure.failed(
            "the fleet was not ready after %d minutes: %s. See the logs in its state folder."
                .formatted(READY_TIMEOUT.toMinutes(), reason.get()));
      }
    }
    state.publish(addresses());
    launcher.restartDeadProcesses(this::publishIfAllNodesRun);
  }

  /** What fleet control last saw. Call it only after {@link #awaitReady}. */
  public FleetStatus status() {
    return launcher.status().orElseThrow();
  }

  /** Turns planning off, as the strategy None does, or back to what the spec says. */
  public void setPlanning(boolean on) {
    launcher.setPlanning(on);
  }

  @Override
  public void close() {
    launcher.close();
    state.close();
  }

  /**
   * Passes on to control any approval that {@code shoal approve} has written since the last call.
   */
  void updateControl() {
    launcher.updateControl();
  }

  private void launch(Installation installation) {
    launcher.startAnalyzer(
        analyzerPorts,
        installation
            .analyzer()
            .plusJvmFlags(AnalyzerJvmFlags.of(fleet.spec().analyzer()))
            .plusJvmFlags(QUICK_COMPILER));
    for (int index = 0; index < fleet.spec().replicas(); index++) {
      launcher.startNode(nodeConfig(index), installation.cacheNode());
    }
    for (int index = 0; index < fleet.attachedNodes(); index++) {
      launcher.startAttachedNode(attachedConfig(index), installation.attachedNode());
    }
    launcher.startSidecar(sidecarPorts, installation.sidecar().plusJvmFlags(SIDECAR_JVM_FLAGS));
    launcher.startControl(
        (nodes, analyzer) ->
            DesiredFleetMapper.of(fleet.spec(), nodes, analyzer, state.approvedPlans()),
        state);
  }

  private LocalNodeConfig nodeConfig(int index) {
    boolean hasApplication = !fleet.upstreams().isEmpty() && fleet.attachedNodes() == 0;
    ListenerPorts ports =
        ListenerPorts.free(Listener.withRedis(Listener.OF_NODE, fleet.spec().redis().enabled()));
    return new LocalNodeConfig(
            fleet.name() + "-" + index,
            ports,
            fleet.node().memoryBytes(),
            NodeFlags.of(fleet.node(), fleet.spec().consistency()),
            ports.address(Listener.CACHE_GRPC),
            hasApplication ? fleet.upstreams().get(index) : "")
        .plusFlags("--drain-timeout=0");
  }

  private LocalNodeConfig attachedConfig(int index) {
    boolean hasApplication = !fleet.upstreams().isEmpty();
    List<Listener> listeners =
        new ArrayList<>(Listener.withRedis(Listener.OF_NODE, fleet.spec().redis().enabled()));
    if (hasApplication) {
      listeners.addAll(List.of(Listener.SIDECAR_HTTP, Listener.SIDECAR_PEER));
    }
    ListenerPorts ports = ListenerPorts.free(listeners);
    LocalNodeConfig config =
        new LocalNodeConfig(
                fleet.name() + "-attached-" + index,
                ports,
                fleet.attach().memoryBytes(),
                NodeFlags.ofAttached(fleet.attach()),
                ports.address(Listener.CACHE_GRPC),
                hasApplication ? ports.address(Listener.SIDECAR_PEER) : "")
            .plusFlags("--drain-timeout=0");
    return hasApplication
        ? config.plusFlags("--application=" + fleet.upstreams().get(index))
        : config;
  }

  private synchronized void publishIfAllNodesRun() {
    if (Stream.concat(launcher.nodes().stream(), launcher.attachedNodes().stream())
        .allMatch(node -> node.process().isAlive())) {
      state.publish(addresses());
    }
  }

  /** Says why the fleet is not ready yet, or is empty if it is ready. */
  private Optional<String> whyNotReady() {
    if (launcher.status().isEmpty()) {
      return Optional.of("the nodes do not answer");
    }
    FleetStatus status = status();
    for (LaunchedNode node : launcher.nodes()) {
      String name = node.config().name();
      if (!status.isServing(name)) {
        return Optional.of(status.problem().orElse(name + " does not serve"));
      }
    }
    if (!status.settled()) {
      return Optional.of("the nodes have not shared out their slots");
    }
    for (LaunchedNode node : launcher.attachedNodes()) {
      if (!ReadinessProbe.passes(node.config().ports().address(Listener.NODE_ADMIN))) {
        return Optional.of(node.config().name() + " has not been admitted");
      }
    }
    if (status.analyzer().isEmpty()) {
      return Optional.of("the analyzer does not answer");
    }
    return ReadinessProbe.passes(sidecarPorts.address(Listener.SIDECAR_ADMIN))
        ? Optional.empty()
        : Optional.of("the sidecar is not ready");
  }
}
