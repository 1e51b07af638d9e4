package dev.shoal.bench.testbed;

import dev.shoal.control.FleetStatus;
import dev.shoal.fleet.v1.Consistency;
import dev.shoal.launcher.ChildProcess;
import dev.shoal.launcher.ControlPolicy;
import dev.shoal.launcher.FleetLauncher;
import dev.shoal.launcher.ListenerPorts;
import dev.shoal.launcher.Polling;
import dev.shoal.protocol.pod.Listener;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A fleet for the fault tests. Its nodes and analyzer are processes, and fleet control runs in this
 * process.
 */
public final class FaultTestbed implements AutoCloseable {
  private static final int HOSTS = 4;
  private static final Duration WINDOW = Duration.ofSeconds(5);
  private static final List<String> ANALYZER_JVM_FLAGS =
      List.of("-Xmx256m", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1");

  private final List<NamespacedHost> hosts;
  private final Consistency consistency;
  private final FleetLauncher launcher = BenchEnvironment.newLauncher("testbed");
  private final ChildProcess analyzer;

  /** Starts nodes on the first hosts, and waits until they serve. */
  public FaultTestbed(List<NamespacedHost> hosts, int nodes, Consistency consistency) {
    this.hosts = hosts;
    this.consistency = consistency;
    hosts.subList(0, nodes).forEach(host -> host.startNode(launcher, consistency));
    analyzer =
        launcher.startAnalyzer(
            ListenerPorts.defaults(NamespacedHost.GATEWAY, Listener.OF_ANALYZER),
            BenchEnvironment.INSTALLATION.analyzer().plusJvmFlags(ANALYZER_JVM_FLAGS));
    launcher.startControl(ControlPolicy.of(consistency, ControlPolicy.planning("Auto", WINDOW)));
    launcher.awaitSettled();
  }

  /** Makes the hosts, in the network namespace that {@code bench/faults} gave this process. */
  public static List<NamespacedHost> createHosts() {
    NamespacedHost.createNetwork();
    return IntStream.range(0, HOSTS).mapToObj(NamespacedHost::new).toList();
  }

  public List<NamespacedHost> hosts() {
    return hosts;
  }

  public List<NamespacedHost> wanted() {
    return hosts.stream().filter(NamespacedHost::isWanted).toList();
  }

  /** Returns fleet control's status, and waits for it if control has only just been restarted. */
  public FleetStatus status() {
    Polling.await(
        "fleet control's first status",
        Duration.ofSeconds(30),
        () -> launcher.status().isPresent());
    return launcher.status().orElseThrow();
  }

  /** Starts a node on the host, first killing any that is running there. */
  public void start(NamespacedHost host) {
    host.startNode(launcher, consistency);
  }

  /** Drains the node and then ends it, as a scale-down does. */
  public void retire(NamespacedHost host) {
    launcher.drain(host.name());
    launcher.remove(host.name());
    host.forgetNode();
  }

  public void setPlanning(boolean on) {
    launcher.setPlanning(on);
  }

  public void stopControlAndAnalyzer() {
    launcher.stopControl();
    analyzer.kill();
  }

  public void stopControl() {
    launcher.stopControl();
  }

  public void restartControl() {
    launcher.restartControl();
  }

  public void awaitSettled() {
    launcher.awaitSettled();
  }

  @Override
  public void close() {
    launcher.close();
    hosts.forEach(NamespacedHost::forgetNode);
    hosts.forEach(NamespacedHost::acceptAllPackets);
  }
}
