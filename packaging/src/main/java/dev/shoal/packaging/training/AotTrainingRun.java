package dev.shoal.packaging.training;

import com.sun.net.httpserver.HttpServer;
import dev.shoal.authority.CertificateAuthority;
import dev.shoal.fleet.v1.Consistency;
import dev.shoal.fleet.v1.NodeStatus;
import dev.shoal.launcher.ChildProcess;
import dev.shoal.launcher.ControlPolicy;
import dev.shoal.launcher.FleetLauncher;
import dev.shoal.launcher.FreePorts;
import dev.shoal.launcher.JavaCommand;
import dev.shoal.launcher.LaunchedNode;
import dev.shoal.launcher.ListenerPorts;
import dev.shoal.launcher.LocalNodeConfig;
import dev.shoal.launcher.Polling;
import dev.shoal.protocol.pod.Listener;
import dev.shoal.runtime.tls.CertificateRole;
import dev.shoal.runtime.tls.CertificateSubject;
import dev.shoal.runtime.tls.MutualTls;
import dev.shoal.runtime.tls.PemCredentials;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;

/**
 * Runs two members, a sidecar and an attached node with mutual TLS, and sends them traffic. The JVM
 * of one of each kind records the classes that it loads and the profiles of its methods (JEP 483
 * and JEP 515), and writes them out when it stops.
 */
public final class AotTrainingRun {
  private static final String FLEET = "training";
  private static final long NODE_MEMORY_BYTES = 512L << 20;
  private static final long ATTACHED_CACHE_BYTES = 64L << 20;
  private static final Duration STEP_TIMEOUT = Duration.ofMinutes(3);
  private static final Duration CERTIFICATE_LIFETIME = Duration.ofDays(1);

  private final Path lib;
  private final Path output;
  private final FleetLauncher fleet;

  private AotTrainingRun(Path lib, Path output, FleetLauncher fleet) {
    this.lib = lib;
    this.output = output;
    this.fleet = fleet;
  }

  /** Takes the folder of the jars, and a folder for the logs and each program's recording. */
  public static void main(String[] arguments) throws IOException {
    Path output = Path.of(arguments[1]);
    HttpServer application = HttpServer.create(new InetSocketAddress(FreePorts.HOST, 0), 0);
    application.createContext(
        "/",
        exchange -> {
          try (exchange) {
            exchange.sendResponseHeaders(200, 1);
            exchange.getResponseBody().write('.');
          }
        });
    application.start();
    try (FleetLauncher fleet = new FleetLauncher(FLEET, name -> output.resolve(name + ".log"))) {
      new AotTrainingRun(Path.of(arguments[0]), output, fleet)
          .run(FreePorts.address(application.getAddress().getPort()));
    } finally {
      application.stop(0);
    }
  }

  private void run(String applicationAddress) throws IOException {
    fleet.useMutualTls(writeCertificates());
    ListenerPorts sidecarPorts = freePorts(Listener.OF_SIDECAR);
    List<LocalNodeConfig> nodes =
        Stream.of("node-0", "node-1")
            .map(name ->
                LocalNodeConfig.of(name, NODE_MEMORY_BYTES, freePorts(Listener.OF_NODE))
                    .withApplicationAt(sidecarPorts.address(Listener.SIDECAR_PEER))
                    .plusFlags("--drain-timeout=0", "--capacity-items=500"))
            .toList();
    LocalNodeConfig trained = nodes.getFirst();
    ChildProcess node = fleet.startNode(trained, recording("cache-node")).process();
    fleet.startNode(nodes.getLast(), program("cache-node", "-XX:TieredStopAtLevel=1"));
    ChildProcess sidecar =
        fleet.startSidecar(
            sidecarPorts,
            recording("lb-sidecar")
                .plusJvmFlags(List.of("-Xmx256m", "-XX:+UseSerialGC"))
                .plusArguments(
                    List.of(
                        "--drain-timeout=0",
                        "--name=" + trained.name(),
                        "--application=" + applicationAddress)));

    LaunchedNode attached = startAttachedNode(applicationAddress);

    fleet.startControl(
        ControlPolicy.of(
            Consistency.CONSISTENCY_STRONG, ControlPolicy.planning("None", Duration.ofMinutes(1))));
    List<String> adminAddresses =
        List.of(
            trained.ports().address(Listener.NODE_ADMIN),
            nodes.getLast().ports().address(Listener.NODE_ADMIN),
            sidecarPorts.address(Listener.SIDECAR_ADMIN));
    await("a ready fleet", () -> adminAddresses.stream().allMatch(TrainingTraffic::isReady));
    await("the attached node's admission", () -> isAdmitted(attached));
    MutualTls client = MutualTls.in(fleet.tlsDirectory(CertificateRole.CLIENT).orElseThrow());
    TrainingTraffic.sendToNode(trained.ports(), client);
    TrainingTraffic.sendToSidecar(sidecarPorts, client);
    TrainingTraffic.sendToAttachedNode(attached.config().ports());

    // A JVM writes its recording only if it ends in an orderly way.
    List<ChildProcess> recorders = List.of(attached.process(), sidecar, node);
    recorders.forEach(ChildProcess::checkAlive);
    recorders.forEach(recorder -> recorder.process().destroy());
    recorders.forEach(recorder -> recorder.terminate(STEP_TIMEOUT));
  }

  private LaunchedNode startAttachedNode(String applicationAddress) {
    List<Listener> listeners = new ArrayList<>(Listener.OF_NODE);
    listeners.addAll(List.of(Listener.SIDECAR_HTTP, Listener.SIDECAR_PEER));
    ListenerPorts ports = freePorts(listeners);
    LocalNodeConfig config =
        LocalNodeConfig.of("attached-0", ATTACHED_CACHE_BYTES, ports)
            .withApplicationAt(ports.address(Listener.SIDECAR_PEER))
            .plusFlags("--drain-timeout=0", "--application=" + applicationAddress);
    return fleet.startAttachedNode(config, recording("attached-node"));
  }

  private boolean isAdmitted(LaunchedNode attached) {
    return fleet
        .status()
        .map(status -> status.attached().get(attached.config().name()))
        .filter(NodeStatus::getServing)
        .isPresent();
  }

  private void await(String what, BooleanSupplier condition) {
    boolean ended =
        Polling.holdsWithin(
            STEP_TIMEOUT, () -> fleet.firstExitReport().isPresent() || condition.getAsBoolean());
    if (!ended || fleet.firstExitReport().isPresent()) {
      throw new IllegalStateException(
          fleet.firstExitReport().orElse("gave up waiting for " + what));
    }
  }

  private JavaCommand recording(String program) {
    return program(
        program,
        "-XX:AOTMode=record",
        "-XX:AOTConfiguration=" + output.resolve(program + ".aotconf"),
        "-XX:+UnlockDiagnosticVMOptions",
        "-XX:-AOTAdapterCaching");
  }

  /**
   * Leaves out the launcher's usual flags. Pods do not have {@code --enable-native-access}, and a
   * JVM refuses a cache that was made with other module options than its own.
   */
  private JavaCommand program(String program, String... jvmFlags) {
    List<String> jar = List.of("-jar", lib.resolve("shoal-" + program + ".jar").toString());
    return new JavaCommand(List.of(), List.of(jvmFlags), jar, List.of())
        .plusJvmFlags(List.of("--sun-misc-unsafe-memory-access=allow"));
  }

  private static ListenerPorts freePorts(List<Listener> listeners) {
    return ListenerPorts.free(FreePorts.OTHER_POD_HOST, listeners);
  }

  private Map<CertificateRole, Path> writeCertificates() throws IOException {
    Instant now = Instant.now();
    CertificateAuthority authority = CertificateAuthority.create(now, CERTIFICATE_LIFETIME);
    Map<CertificateRole, Path> folders = new EnumMap<>(CertificateRole.class);
    for (CertificateRole role : CertificateRole.values()) {
      var identity =
          new CertificateAuthority.Identity(new CertificateSubject(FLEET, role), List.of(FLEET));
      PemCredentials credentials =
          authority.issue(identity, List.of(authority.certificate()), now, CERTIFICATE_LIFETIME);
      Path folder =
          Files.createDirectories(fleet.children().scratch().resolve("tls-" + role.word()));
      for (Map.Entry<String, String> file : credentials.files().entrySet()) {
        Files.writeString(folder.resolve(file.getKey()), file.getValue());
      }
      folders.put(role, folder);
    }
    return folders;
  }
}
