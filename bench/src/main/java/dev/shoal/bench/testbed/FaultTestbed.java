package dev.shoal.bench.testbed;

import dev.shoal.control.DesiredFleet;
import dev.shoal.control.FleetDriver;
import dev.shoal.control.FleetStatus;
import dev.shoal.control.FleetStore;
import dev.shoal.control.MemoryFleetStore;
import dev.shoal.fleet.v1.Consistency;
import dev.shoal.fleet.v1.PlanningSettings;
import dev.shoal.protocol.pod.Listener;
import dev.shoal.runtime.grpc.GrpcTransport;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One fleet: nodes and an analyzer as processes, and the operator's control in this one. */
public final class FaultTestbed implements AutoCloseable {
  private static final int HOSTS = 4;
  private static final Duration PATIENCE = Duration.ofMinutes(5);
  private static final Duration POLL = Duration.ofMillis(50);
  private static final Duration WINDOW = Duration.ofSeconds(5);

  private final List<NamespacedHost> hosts;
  private final Consistency consistency;
  private final FleetStore store = new MemoryFleetStore();
  private FleetDriver control = new FleetDriver("testbed", store, () -> {});
  private @Nullable Process analyzer;
  private boolean planning = true;

  /** Starts nodes on the first hosts, and waits until they serve. */
  public FaultTestbed(List<NamespacedHost> hosts, int nodes, Consistency consistency)
      throws InterruptedException {
    this.hosts = hosts;
    this.consistency = consistency;
    hosts.subList(0, nodes).forEach(host -> host.start(consistency));
    startAnalyzer();
    instruct();
    awaitSettled();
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

  public FleetStatus status() {
    return control.status().orElseThrow();
  }

  /** Starts a node, or starts it anew. */
  public void start(NamespacedHost host) {
    host.start(consistency);
    instruct();
  }

  /** Drains the node and then ends it, as a scale-down does. */
  public void retire(NamespacedHost host) throws InterruptedException {
    host.retire();
    instruct();
    await("the drain of " + host.name(), status -> status.mayStop(host.name()));
    host.remove();
    instruct();
  }

  public void plan(boolean on) {
    planning = on;
    instruct();
  }

  public void stopControlAndAnalyzer() {
    control.close();
    if (analyzer != null) {
      analyzer.destroyForcibly().onExit().join();
    }
  }

  public void restartControl() {
    control.close();
    control = new FleetDriver("testbed", store, () -> {});
    instruct();
  }

  public void awaitSettled() throws InterruptedException {
    await(
        "a settled fleet",
        status ->
            status.settled() && wanted().stream().allMatch(it -> status.isServing(it.name())));
  }

  @Override
  public void close() {
    stopControlAndAnalyzer();
    hosts.forEach(NamespacedHost::remove);
    hosts.forEach(NamespacedHost::hearEveryone);
  }

  private void await(String what, Predicate<FleetStatus> condition) throws InterruptedException {
    long start = System.nanoTime();
    while (control.status().filter(condition).isEmpty()) {
      if (System.nanoTime() - start > PATIENCE.toNanos()) {
        throw new IllegalStateException("gave up waiting for " + what + ": " + control.status());
      }
      Thread.sleep(POLL);
    }
  }

  private void startAnalyzer() {
    List<String> flags =
        List.of(
            "-Xmx256m",
            "-XX:+UseSerialGC",
            "-XX:TieredStopAtLevel=1",
            "--sun-misc-unsafe-memory-access=allow",
            "-Dshoal.listen=" + NamespacedHost.GATEWAY,
            "-Dshoal.cluster-name=testbed");
    analyzer =
        SystemCommands.java("analyzer", List.of(), flags, "analyzer/quarkus-run.jar", List.of());
  }

  private void instruct() {
    PlanningSettings settings =
        PlanningSettings.newBuilder()
            .setStrategy(planning ? "Auto" : "None")
            .setReplication("CostBased")
            .setWindowMillis(WINDOW.toMillis())
            .setDriftThresholdPercent(10)
            .build();
    control.update(
        new DesiredFleet(
            hosts.stream().filter(NamespacedHost::isListed).map(NamespacedHost::candidate).toList(),
            consistency,
            GrpcTransport.address(NamespacedHost.GATEWAY, Listener.ANALYZER_GRPC.defaultPort()),
            settings,
            true,
            Set.of()));
  }
}
