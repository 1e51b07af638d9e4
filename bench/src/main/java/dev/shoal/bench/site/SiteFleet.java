package dev.shoal.bench.site;

import static dev.shoal.bench.testbed.BenchEnvironment.INSTALLATION;

import dev.shoal.bench.testbed.BenchEnvironment;
import dev.shoal.control.FleetStatus;
import dev.shoal.fleet.v1.Consistency;
import dev.shoal.fleet.v1.Counters;
import dev.shoal.fleet.v1.NodeStatus;
import dev.shoal.fleet.v1.PlanningSettings;
import dev.shoal.launcher.ChildProcess;
import dev.shoal.launcher.ControlPolicy;
import dev.shoal.launcher.FleetLauncher;
import dev.shoal.launcher.FreePorts;
import dev.shoal.launcher.ListenerPorts;
import dev.shoal.launcher.LocalNodeConfig;
import dev.shoal.launcher.Polling;
import dev.shoal.planner.model.CostWeights;
import dev.shoal.planner.model.PlanScore;
import dev.shoal.protocol.pod.JitFlags;
import dev.shoal.protocol.pod.Listener;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/**
 * A fleet that serves the site on loopback. Each node, the sidecar and the analyzer has a process
 * of its own. Fleet control and the application beside each node run in this one.
 */
final class SiteFleet implements AutoCloseable {
  /** The memory of a node and the heap of the analyzer are a CacheCluster's defaults. */
  private static final long NODE_BYTES = 512L << 20;

  private static final List<String> ANALYZER_JVM_FLAGS =
      List.of("-Xmx320m", "-XX:+UseSerialGC", "-XX:+ExitOnOutOfMemoryError");
  private static final List<String> SIDECAR_JVM_FLAGS =
      JitFlags.after("-Xmx192m", "-XX:+UseSerialGC", "-XX:+ExitOnOutOfMemoryError");
  private static final Duration ANALYZER_TIMEOUT = Duration.ofMinutes(3);

  /** A busy run has left a few keys in a million uncounted, so this share is not waited for. */
  private static final double MAX_UNCOUNTED_SHARE = 1e-4;

  private static final Duration COUNTERS_TIMEOUT = Duration.ofSeconds(30);

  /** Every node's counters at one time, in the order of the nodes' names. */
  record Reading(List<Counters> nodes) {
    long reads() {
      return nodes.stream().mapToLong(Reading::readsOf).sum();
    }

    /** Scores what happened between an earlier reading and this one. */
    PlanScore since(Reading earlier) {
      double[] reads = new double[nodes.size()];
      double remote = 0;
      double missed = 0;
      double extraCopies = 0;
      for (int i = 0; i < reads.length; i++) {
        Counters now = nodes.get(i);
        Counters then = earlier.nodes.get(i);
        reads[i] = (double) (readsOf(now) - readsOf(then));
        remote += (double) (now.getRemoteReads() - then.getRemoteReads());
        missed += (double) (now.getMissedReads() - then.getMissedReads());
        extraCopies += (double) (now.getExtraCopiesWritten() - then.getExtraCopiesWritten());
      }
      return PlanScore.ofCounts(remote, missed, extraCopies, reads, CostWeights.DEFAULT);
    }

    private static long readsOf(Counters node) {
      return node.getLocalReads() + node.getRemoteReads() + node.getMissedReads();
    }
  }

  private final FleetLauncher launcher = BenchEnvironment.newLauncher("site");
  private final ListenerPorts sidecarPorts =
      ListenerPorts.free(List.of(Listener.SIDECAR_HTTP, Listener.SIDECAR_ADMIN));
  private final List<ProfileServer> applications = new ArrayList<>();

  /** Returns once every program serves. */
  void start(SiteModel site, int nodes, int capacityItems, PlanningSettings planning)
      throws IOException {
    ChildProcess analyzer =
        launcher.startAnalyzer(
            ListenerPorts.free(Listener.OF_ANALYZER),
            INSTALLATION.analyzer().plusJvmFlags(ANALYZER_JVM_FLAGS));
    int[] applicationPorts = new int[nodes];
    for (int i = 0; i < nodes; i++) {
      applicationPorts[i] = FreePorts.next();
      launcher.startNode(
          LocalNodeConfig.of("site-" + i, NODE_BYTES)
              .plusFlags("--capacity-items=" + capacityItems)
              .withApplicationAt(FreePorts.address(applicationPorts[i])),
          INSTALLATION.cacheNode());
    }
    launcher.startControl(ControlPolicy.of(Consistency.CONSISTENCY_STRONG, planning));
    launcher.awaitSettled();
    for (int i = 0; i < nodes; i++) {
      String node = launcher.nodes().get(i).config().grpcAddress();
      applications.add(new ProfileServer(site, applicationPorts[i], node));
    }
    launcher
        .startSidecar(sidecarPorts, INSTALLATION.sidecar().plusJvmFlags(SIDECAR_JVM_FLAGS))
        .awaitReady(sidecarPorts.port(Listener.SIDECAR_ADMIN));
    Polling.await(
        "the analyzer. See " + analyzer.log(),
        ANALYZER_TIMEOUT,
        () -> !analyzer.isAlive() || status().analyzer().isPresent());
    analyzer.checkAlive();
  }

  int sidecarPort() {
    return sidecarPorts.port(Listener.SIDECAR_HTTP);
  }

  /**
   * Waits until the nodes have reported the reads that the applications made, and returns their
   * counters. No request may be in flight.
   */
  Reading read() throws IOException {
    long asked = keysRead();
    long expected = asked - (long) (MAX_UNCOUNTED_SHARE * (double) asked);
    boolean complete =
        Polling.holdsWithin(COUNTERS_TIMEOUT, () -> latestReading().reads() >= expected);
    Optional<String> exit = launcher.firstExitReport();
    if (exit.isPresent()) {
      throw new IOException(exit.get());
    }
    Reading reading = latestReading();
    if (!complete || reading.nodes().size() != applications.size()) {
      throw new IOException(
          "the applications read %,d keys, but the %d nodes that answer counted %,d"
              .formatted(asked, reading.nodes().size(), reading.reads()));
    }
    return reading;
  }

  /** How many keys the applications have asked for. */
  long keysRead() {
    return applications.stream().mapToLong(ProfileServer::keysRead).sum();
  }

  /** The number of the plan in force, or 0. */
  int plan() {
    return status().appliedPlan().map(plan -> plan.getProposal().getNumber()).orElse(0);
  }

  /** The objects on the node that holds fewest. */
  long fewestItems() {
    return status().nodes().values().stream()
        .mapToLong(node -> node.getUsage().getItems())
        .min()
        .orElse(0);
  }

  @Override
  public void close() throws IOException {
    try (launcher) {
      for (ProfileServer application : applications) {
        application.close();
      }
    }
  }

  private Reading latestReading() {
    return new Reading(
        status().nodes().values().stream()
            .sorted(Comparator.comparing(NodeStatus::getName))
            .map(NodeStatus::getCounters)
            .toList());
  }

  private FleetStatus status() {
    return launcher.status().orElseThrow();
  }
}
