package dev.shoal.bench.auction;

import static java.util.Objects.requireNonNull;

import dev.shoal.bench.auction.members.SiteReplicas;
import dev.shoal.bench.auction.members.SiteReplicas.Kind;
import dev.shoal.bench.auction.members.SiteReplicas.Ports;
import dev.shoal.control.CandidateNode;
import dev.shoal.launcher.ChildProcess;
import dev.shoal.launcher.FleetLauncher;
import dev.shoal.launcher.FreePorts;
import dev.shoal.launcher.Installation;
import dev.shoal.launcher.JavaCommand;
import dev.shoal.launcher.ListenerPorts;
import dev.shoal.launcher.LocalNodeConfig;
import dev.shoal.launcher.Polling;
import dev.shoal.protocol.pod.Listener;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One contender's running processes: the site's replicas (its members), their cache, and the proxy
 * in front of them.
 */
final class ContenderDeployment implements AutoCloseable {
  private static final int MEMBERS = 4;
  private static final int MEMCACHED_PAGE_BYTES = 1 << 20;
  private static final int LARGEST_OBJECT_BYTES = 512;
  private static final long NODE_BYTES = 256L << 20;
  private static final List<String> QUICK_COMPILER = List.of("-Xmx512m", "-XX:TieredStopAtLevel=1");
  private static final Duration READY_TIMEOUT = Duration.ofMinutes(3);

  /** The flags of every JVM that is measured. */
  private static final List<String> JVM_FLAGS =
      List.of(
          "-XX:+UseSerialGC",
          // Among many busy threads, a single compiler thread would get too little of the machine.
          "-XX:CICompilerCount=6",
          // The CPU time of a compiler thread that had ended could no longer be read from /proc.
          "-XX:-UseDynamicNumberOfCompilerThreads");

  private final Installation installation;
  private final Path logs;
  private final FleetLauncher launcher;
  private final ContenderProcesses processes = new ContenderProcesses();
  private final int objectsPerMember;
  private final List<Ports> members = new ArrayList<>();
  private final int port = FreePorts.next();
  private @Nullable ChildProcess site;
  private @Nullable ChildProcess control;
  private String strategy = "None";

  ContenderDeployment(Path lib, Path logs, int objectsPerMember) throws IOException {
    installation = new Installation(lib, JVM_FLAGS);
    this.logs = Files.createDirectories(logs);
    this.objectsPerMember = objectsPerMember;
    launcher = new FleetLauncher("auction", name -> emptyLog(logs, name));
  }

  void start(Kind kind, DelayingRelay relay, String jdbcUrl) throws IOException {
    List<ListenerPorts> caches = new ArrayList<>();
    for (int i = 0; i < MEMBERS; i++) {
      caches.add(ListenerPorts.free(Listener.OF_NODE));
      int cachePort = caches.getLast().port(Listener.CACHE_GRPC);
      members.add(new Ports(FreePorts.next(), cachePort, relay.to(cachePort)));
    }
    ChildProcess sidecar = kind == Kind.SHOAL ? startFleet(caches) : null;
    if (kind == Kind.MEMCACHED) {
      startMemcached();
    }
    List<String> arguments = new ArrayList<>(List.of(kind.name(), jdbcUrl, "" + objectsPerMember));
    members.forEach(member -> arguments.add(member.asArgument()));
    site =
        processes.add(
            "site", startPiped("site", SiteReplicas.class, List.of("-Xms1g", "-Xmx1g"), arguments));
    site.awaitListening(members.getLast().http());
    ChildProcess proxy =
        sidecar != null
            ? sidecar
            : startHaproxy(kind == Kind.HAZELCAST ? "uri whole" : "roundrobin");
    proxy.awaitListening(port);
  }

  /** The proxy's port, to which visitors connect. */
  int port() {
    return port;
  }

  ContenderProcesses processes() {
    return processes;
  }

  long statements() {
    return Long.parseLong(requireNonNull(site).ask(""));
  }

  void turnPlanningOn() {
    strategy = "Auto";
  }

  /**
   * Asks fleet control how the fleet is doing, and passes it the current strategy. The result is
   * null for a contender other than Shoal.
   */
  ControlProcess.@Nullable FleetProgress fleetProgress() {
    return control == null ? null : ControlProcess.FleetProgress.parse(control.ask(strategy));
  }

  @Override
  public void close() {
    launcher.close();
  }

  /**
   * Starts a memcached for each member. Each has a single chunk size, so that it holds the same
   * number of objects as the other contenders, whatever their sizes.
   */
  private void startMemcached() {
    int pages = Math.ceilDiv(objectsPerMember * LARGEST_OBJECT_BYTES, MEMCACHED_PAGE_BYTES);
    int chunk = MEMCACHED_PAGE_BYTES / Math.ceilDiv(objectsPerMember, pages) / 8 * 8;
    for (Ports member : members) {
      String command =
          "memcached -u nobody -l 127.0.0.1 -U 0 -t 1 -I 512k -m %d -o slab_sizes=%d -p %d"
              .formatted(pages, chunk, member.near());
      String name = "memcached-" + members.indexOf(member);
      processes
          .add("cache", launcher.children().start(name, List.of(command.split(" "))))
          .awaitListening(member.near());
    }
  }

  private ChildProcess startHaproxy(String balance) throws IOException {
    StringBuilder config =
        new StringBuilder(
            """
            global
              nbthread 1
              maxconn 1000
            listen site
              mode http
              bind 127.0.0.1:%d
              balance %s
              hash-type consistent
              http-reuse always
              option forwardfor
              timeout client 60s
              timeout server 60s
              timeout connect 10s
            """
                .formatted(port, balance));
    members.forEach(one -> config.append("  server m%1$d 127.0.0.1:%1$d\n".formatted(one.http())));
    Path file = Files.writeString(logs.resolve("haproxy.cfg"), config);
    List<String> command = List.of("haproxy", "-f", file.toString());
    return processes.add("proxy", launcher.children().start("haproxy", command));
  }

  /** Starts the analyzer, the nodes, control and the sidecar, and returns the sidecar. */
  private ChildProcess startFleet(List<ListenerPorts> nodePorts) {
    ListenerPorts analyzerPorts = ListenerPorts.free(Listener.OF_ANALYZER);
    JavaCommand analyzer = installation.analyzer().plusJvmFlags(List.of("-Xmx320m"));
    processes.add("planning", launcher.startAnalyzer(analyzerPorts, analyzer));

    List<LocalNodeConfig> nodes = new ArrayList<>();
    for (int i = 0; i < MEMBERS; i++) {
      nodes.add(
          LocalNodeConfig.of("auction-" + i, NODE_BYTES, nodePorts.get(i))
              .plusFlags("--capacity-items=" + objectsPerMember)
              .advertisedAt(FreePorts.address(members.get(i).far()))
              .withApplicationAt(FreePorts.address(members.get(i).http())));
    }
    JavaCommand sharedJvm = JavaCommand.ofClass(SharedJvmNodes.class).plusJvmFlags(JVM_FLAGS);
    processes.add("cache", launcher.startNodes("nodes", nodes, sharedJvm).getFirst().process());

    startControl(analyzerPorts.address(Listener.ANALYZER_GRPC));

    ListenerPorts sidecarPorts =
        new ListenerPorts(FreePorts.HOST, Map.of(Listener.SIDECAR_HTTP, port));
    JavaCommand sidecar = installation.sidecar().plusJvmFlags(List.of("-Xmx192m"));
    return processes.add("proxy", launcher.startSidecar(sidecarPorts, sidecar));
  }

  /** Runs control in a process of its own, so that its CPU counts, and waits for the fleet. */
  private void startControl(String analyzerAddress) {
    List<String> arguments = new ArrayList<>(List.of(analyzerAddress));
    for (CandidateNode node : launcher.candidates()) {
      arguments.addAll(List.of(node.name(), node.grpcAddress(), node.httpAddress()));
    }
    control =
        processes.add(
            "planning", startPiped("control", ControlProcess.class, QUICK_COMPILER, arguments));
    Polling.await(
        "the fleet. The logs are in " + logs,
        READY_TIMEOUT,
        () -> {
          processes.checkRunning();
          return requireNonNull(fleetProgress()).serving();
        });
  }

  private ChildProcess startPiped(
      String name, Class<?> main, List<String> jvmFlags, List<String> arguments) {
    JavaCommand command =
        JavaCommand.ofClass(main)
            .plusJvmFlags(JVM_FLAGS)
            .plusJvmFlags(jvmFlags)
            .plusArguments(arguments);
    return launcher.children().startPiped(name, command.toList());
  }

  private static Path emptyLog(Path logs, String processName) {
    try {
      return Files.writeString(logs.resolve(processName + ".log"), "");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
