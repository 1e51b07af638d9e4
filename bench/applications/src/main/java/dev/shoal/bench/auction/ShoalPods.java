package dev.shoal.bench.auction;

import static java.util.Objects.requireNonNull;

import dev.shoal.bench.auction.ControlProcess.FleetProgress;
import dev.shoal.bench.auction.members.SiteReplicas.Ports;
import dev.shoal.bench.testbed.BenchEnvironment;
import dev.shoal.control.CandidateNode;
import dev.shoal.launcher.ChildProcess;
import dev.shoal.launcher.FleetLauncher;
import dev.shoal.launcher.FreePorts;
import dev.shoal.launcher.Installation;
import dev.shoal.launcher.JavaCommand;
import dev.shoal.launcher.ListenerPorts;
import dev.shoal.launcher.LocalNodeConfig;
import dev.shoal.launcher.Polling;
import dev.shoal.launcher.ReadinessProbe;
import dev.shoal.protocol.pod.Listener;
import dev.shoal.runtime.tls.CertificateRole;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Shoal as the operator lays it out: a node and a sidecar beside each member, an analyzer and
 * control. Calls within a pod are in plain text, and all others are under mutual TLS.
 */
final class ShoalPods implements CacheServers {
  private static final long NODE_BYTES = 256L << 20;
  private static final Duration READY_TIMEOUT = Duration.ofMinutes(3);
  private static final List<Listener> SIDECAR_LISTENERS =
      List.of(Listener.SIDECAR_HTTP, Listener.SIDECAR_PEER, Listener.SIDECAR_ADMIN);

  // These are the heap and the young generation of a sidecar in a pod.
  private static final int SIDECAR_HEAP_MIB = 88;
  private static final int SIDECAR_YOUNG_MIB = 16;

  private final Installation installation =
      new Installation(BenchEnvironment.INSTALLATION.lib(), ContenderDeployment.JVM_FLAGS);
  private final FleetLauncher launcher;
  private final ContenderProcesses processes;
  private final int objectsPerMember;
  private final boolean withPlans;
  private final Map<Ports, ListenerPorts> sidecars = new HashMap<>();
  private @Nullable ChildProcess control;
  private FleetProgress described = FleetProgress.UNKNOWN;

  ShoalPods(
      FleetLauncher launcher,
      ContenderProcesses processes,
      int objectsPerMember,
      boolean withPlans) {
    this.launcher = launcher;
    this.processes = processes;
    this.objectsPerMember = objectsPerMember;
    this.withPlans = withPlans;
  }

  @Override
  public List<Ports> start(List<Integer> httpPorts) {
    ListenerPorts analyzerPorts =
        ListenerPorts.free(FreePorts.OTHER_POD_HOST, Listener.OF_ANALYZER);
    JavaCommand analyzer = installation.analyzer().plusJvmFlags(List.of("-Xmx320m"));
    processes.add("analyzer", launcher.startAnalyzer(analyzerPorts, analyzer));

    List<Ports> members = new ArrayList<>();
    List<LocalNodeConfig> nodes = new ArrayList<>();
    List<String> sidecarFlags = new ArrayList<>();
    for (int httpPort : httpPorts) {
      ListenerPorts sidecar = ListenerPorts.free(FreePorts.OTHER_POD_HOST, SIDECAR_LISTENERS);
      LocalNodeConfig node =
          LocalNodeConfig.inPod("auction-" + nodes.size(), NODE_BYTES)
              .plusFlags("--capacity-items=" + objectsPerMember)
              .withApplicationAt(sidecar.address(Listener.SIDECAR_PEER));
      nodes.add(node);
      members.add(new Ports(httpPort, node.ports().port(Listener.CACHE_GRPC)));
      sidecars.put(members.getLast(), sidecar);
      sidecarFlags.addAll(flagsOf(sidecar, node, httpPort));
    }
    JavaCommand sharedJvm = SharedJvmPrograms.of(installation.cacheNode());
    processes.add("cache", launcher.startNodes("nodes", nodes, sharedJvm).getFirst().process());
    startSidecars(sidecarFlags);
    startControl(analyzerPorts.address(Listener.ANALYZER_GRPC));
    Polling.await(
        "the fleet. See " + BenchEnvironment.logFile("nodes"),
        READY_TIMEOUT,
        () -> {
          processes.checkRunning();
          return progress().serving()
              && sidecars.values().stream()
                  .allMatch(one -> ReadinessProbe.passes(one.address(Listener.SIDECAR_ADMIN)));
        });
    return members;
  }

  @Override
  public InetSocketAddress entranceOf(Ports member) {
    ListenerPorts sidecar = requireNonNull(sidecars.get(member));
    return new InetSocketAddress(sidecar.host(), sidecar.port(Listener.SIDECAR_HTTP));
  }

  @Override
  public boolean isPrepared() {
    return !withPlans || progress().plan() > 0;
  }

  @Override
  public String describeSinceLast() {
    FleetProgress from = described;
    described = progress();
    long local = described.local() - from.local();
    long remote = described.remote() - from.remote();
    double percent = (local + remote + described.missed() - from.missed()) / 100.0;
    return String.format(
        Locale.ROOT,
        "Reads were %.1f%% local and %.1f%% remote, under plans %d to %d.",
        local / percent,
        remote / percent,
        from.plan(),
        described.plan());
  }

  private List<String> flagsOf(ListenerPorts sidecar, LocalNodeConfig node, int httpPort) {
    List<String> flags =
        new ArrayList<>(
            List.of(
                "--name=" + node.name(),
                "--listen=" + sidecar.host(),
                "--node=" + node.grpcAddress(),
                "--application=" + FreePorts.address(httpPort),
                "--tls-dir=" + launcher.tlsDirectory(CertificateRole.NODE).orElseThrow()));
    sidecar.ports().forEach((listener, port) -> flags.add(listener.argument(port)));
    return flags;
  }

  private void startSidecars(List<String> flags) {
    JavaCommand command =
        SharedJvmPrograms.of(installation.sidecar())
            .plusJvmFlags(
                List.of(
                    "-Xmx" + sidecars.size() * SIDECAR_HEAP_MIB + "m",
                    "-Xmn" + sidecars.size() * SIDECAR_YOUNG_MIB + "m"))
            .plusArguments(flags);
    processes.add("sidecars", launcher.children().start("sidecars", command.toList()));
  }

  /** Runs control in a process of its own, so that its CPU counts. */
  private void startControl(String analyzerAddress) {
    List<String> arguments =
        new ArrayList<>(
            List.of(
                withPlans ? "Auto" : "None",
                launcher.tlsDirectory(CertificateRole.CONTROL).orElseThrow().toString(),
                analyzerAddress));
    for (CandidateNode node : launcher.candidates()) {
      arguments.addAll(List.of(node.name(), node.grpcAddress(), node.httpAddress()));
    }
    JavaCommand command =
        JavaCommand.ofClass(ControlProcess.class)
            .plusJvmFlags(ContenderDeployment.JVM_FLAGS)
            .plusJvmFlags(List.of("-Xmx512m", "-XX:TieredStopAtLevel=1"))
            .plusArguments(arguments);
    control = processes.add("control", launcher.children().startPiped("control", command.toList()));
  }

  private FleetProgress progress() {
    return FleetProgress.parse(requireNonNull(control).ask(""));
  }
}
