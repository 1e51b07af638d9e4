package dev.shoal.launcher;

import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import dev.shoal.control.CandidateNode;
import dev.shoal.control.FleetStatus;
import dev.shoal.control.FleetStore;
import dev.shoal.control.MemoryFleetStore;
import dev.shoal.protocol.pod.Listener;
import dev.shoal.protocol.pod.NodeMemoryBudget;
import dev.shoal.runtime.tls.CertificateRole;
import dev.shoal.runtime.tls.MutualTls;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Runs one fleet as local processes. It does for them what the kubelet and the operator do for
 * pods: it starts and stops the programs, and runs fleet control over the nodes. It is thread-safe.
 *
 * <p>Each program is started from a {@link JavaCommand} that the caller supplies, which chooses the
 * build and any special JVM flags. The launcher adds names, ports, folders and the nodes' memory
 * limits. This starts a fleet from one build and moves it to another:
 *
 * <pre>{@code
 * try (FleetLauncher fleet = new FleetLauncher("shop", name -> logs.resolve(name + ".log"))) {
 *   configs.forEach(config -> fleet.startNode(config, older.cacheNode()));
 *   fleet.startControl(ControlPolicy.of(consistency, planning));
 *   fleet.awaitSettled();
 *   for (LocalNodeConfig config : configs) {
 *     fleet.drain(config.name());
 *     fleet.remove(config.name());
 *     fleet.startNode(config, newer.cacheNode());
 *     fleet.awaitSettled();
 *   }
 * }
 * }</pre>
 */
public final class FleetLauncher implements AutoCloseable {
  private static final Duration STATUS_TIMEOUT = Duration.ofMinutes(5);

  /** All attached nodes of a local fleet are of one revision. */
  private static final String ATTACHED_REVISION = "local";

  private final String name;
  private final ChildProcesses children;
  private final Map<String, LaunchedNode> nodes = new LinkedHashMap<>();
  private final Map<String, LaunchedNode> attached = new LinkedHashMap<>();
  private final List<ChildProcess> otherPrograms = new ArrayList<>();
  private Map<CertificateRole, Path> tlsDirectories = Map.of();
  private String analyzerAddress = "";
  private @Nullable LocalControl control;
  private boolean restartsDeadProcesses;

  /**
   * @param logFiles given the name of a process, returns the file to append its output to
   */
  public FleetLauncher(String name, Function<String, Path> logFiles) {
    this.name = name;
    children = ChildProcesses.open(logFiles);
  }

  /** For starting other processes that should end with the fleet. */
  public ChildProcesses children() {
    return children;
  }

  /**
   * Gives the programs and the control that start from now on their certificates. Connections to
   * {@link FreePorts#HOST} stay in plain text, so nodes and the analyzer must be reached at {@link
   * FreePorts#OTHER_POD_HOST}.
   *
   * @param directories for each role, a folder with the files of its Secret
   */
  public synchronized void useMutualTls(Map<CertificateRole, Path> directories) {
    tlsDirectories = Map.copyOf(directories);
  }

  /** The folder with the role's certificate. It is empty if the fleet has no mutual TLS. */
  public synchronized Optional<Path> tlsDirectory(CertificateRole role) {
    return Optional.ofNullable(tlsDirectories.get(role));
  }

  /** Starts a node without waiting for it. A running node of the same name is killed first. */
  public LaunchedNode startNode(LocalNodeConfig config, JavaCommand program) {
    return startNodes(config.name(), List.of(config), program).getFirst();
  }

  /**
   * Starts nodes that share one JVM, which is sized for the sum of their memory. The program gets
   * the flags of one node after another, and each node's flags begin with {@code --name=}.
   */
  public synchronized List<LaunchedNode> startNodes(
      String processName, List<LocalNodeConfig> configs, JavaCommand program) {
    long memoryBytes = configs.stream().mapToLong(LocalNodeConfig::memoryBytes).sum();
    JavaCommand command = program.plusJvmFlags(NodeMemoryBudget.of(memoryBytes).jvmFlags());
    for (LocalNodeConfig config : configs) {
      LaunchedNode previous = nodes.get(config.name());
      if (previous != null) {
        previous.process().kill();
      }
      command =
          command
              .plusArguments(config.arguments(createDataDirectory(config.name())))
              .plusArguments(tlsSetting("--tls-dir=", CertificateRole.NODE));
    }
    ChildProcess process = children.start(processName, command.toList());
    List<LaunchedNode> started =
        configs.stream().map(config -> new LaunchedNode(config, process)).toList();
    started.forEach(node -> nodes.put(node.config().name(), node));
    updateControl();
    return started;
  }

  /**
   * Starts an attached node that learns of the fleet from the nodes that have been started so far.
   * A running one of the same name is killed first.
   *
   * @param config its memory is that of the cache alone, and its application's address is that of
   *     its own peer port
   */
  public synchronized LaunchedNode startAttachedNode(LocalNodeConfig config, JavaCommand program) {
    LaunchedNode previous = attached.get(config.name());
    if (previous != null) {
      previous.process().kill();
    }
    JavaCommand command =
        program
            .plusJvmFlags(NodeMemoryBudget.ofAttached(config.memoryBytes()).jvmFlags())
            .plusArguments(config.arguments(createDataDirectory(config.name())))
            .plusArguments(seedFlags())
            .plusArguments(tlsSetting("--tls-dir=", CertificateRole.ATTACHED));
    LaunchedNode node = new LaunchedNode(config, children.start(config.name(), command.toList()));
    attached.put(config.name(), node);
    updateControl();
    return node;
  }

  /** The attached nodes that have been started, including any whose process has died. */
  public synchronized List<LaunchedNode> attachedNodes() {
    return List.copyOf(attached.values());
  }

  /** Returns the folder that holds a node's store and its Unix socket. */
  public Path dataDirectory(String nodeName) {
    return children.scratch().resolve(nodeName);
  }

  /** Starts the fleet's analyzer without waiting for it. */
  public synchronized ChildProcess startAnalyzer(ListenerPorts ports, JavaCommand program) {
    JavaCommand command =
        program
            .plusJvmFlags(ports.asSystemProperties())
            .plusJvmFlags(List.of("-Dshoal.cluster-name=" + name))
            .plusJvmFlags(tlsSetting("-Dshoal.tls-dir=", CertificateRole.ANALYZER));
    ChildProcess analyzer = startOther("analyzer", command);
    useAnalyzerAt(ports.address(Listener.ANALYZER_GRPC));
    return analyzer;
  }

  /** Points control and the nodes at an analyzer's gRPC address. */
  public synchronized void useAnalyzerAt(String address) {
    analyzerAddress = address;
    updateControl();
  }

  /**
   * Starts a sidecar that learns of the fleet from the nodes that have been started so far. Under
   * mutual TLS, a sidecar whose arguments have {@code --name=} is in a fleet pod and gets the
   * nodes' certificate. Any other gets the clients'.
   */
  public synchronized ChildProcess startSidecar(ListenerPorts ports, JavaCommand program) {
    List<String> seeds = seedFlags();
    boolean inFleetPod = program.arguments().stream().anyMatch(flag -> flag.startsWith("--name="));
    List<String> tls =
        tlsSetting("--tls-dir=", inFleetPod ? CertificateRole.NODE : CertificateRole.CLIENT);
    return startOther(
        "sidecar", program.plusArguments(ports.asFlags()).plusArguments(seeds).plusArguments(tls));
  }

  public synchronized LaunchedNode node(String nodeName) {
    LaunchedNode node = nodes.get(nodeName);
    if (node == null) {
      throw new IllegalArgumentException(nodeName + " is not among " + nodes.keySet());
    }
    return node;
  }

  /** The nodes that have been started and not removed, including any whose process has died. */
  public synchronized List<LaunchedNode> nodes() {
    return List.copyOf(nodes.values());
  }

  /**
   * The nodes as control is told of them. Under {@link #restartDeadProcesses} a dead node is left
   * out, which tells control that it is gone, so that its slots fail over at once. Otherwise it
   * stays listed, and control must detect the failure for itself.
   */
  public synchronized List<CandidateNode> candidates() {
    return listed(nodes).map(LaunchedNode::candidate).toList();
  }

  /** Starts fleet control with its state in memory. */
  public void startControl(ControlPolicy policy) {
    startControl(policy, new MemoryFleetStore());
  }

  /** Starts fleet control. Nodes that were started before this call join in the first view. */
  public synchronized void startControl(ControlPolicy policy, FleetStore store) {
    stopControl();
    MutualTls tls = MutualTls.in(tlsDirectories.get(CertificateRole.CONTROL));
    control = new LocalControl(name, store, policy, tls);
    updateControl();
  }

  /** Asks the policy again and passes its answer to control, if control has been started. */
  public synchronized void updateControl() {
    if (control != null) {
      control.update(candidates(), attachedCandidates(), analyzerAddress);
    }
  }

  /** Turns planning off, as the strategy {@code None} does, or back to what the policy says. */
  public synchronized void setPlanning(boolean on) {
    startedControl().setPlanning(on);
    updateControl();
  }

  /** Restarts control from its stored state, as a restart of the operator does. */
  public synchronized void restartControl() {
    startedControl().reset();
    updateControl();
  }

  /** Stops control. The nodes go on serving under their last view. */
  public synchronized void stopControl() {
    if (control != null) {
      control.stop();
    }
  }

  /** What control last saw. It is empty until control has called every node once. */
  public synchronized Optional<FleetStatus> status() {
    return startedControl().status();
  }

  /** Waits until every wanted node serves and no slot is moving. */
  public void awaitSettled() {
    awaitStatus(
        "a settled fleet",
        status ->
            status.settled()
                && nodes().stream()
                    .filter(LaunchedNode::isWanted)
                    .allMatch(node -> status.isServing(node.config().name())));
  }

  /** Asks control to move a node's slots to the other nodes, and waits until it may be stopped. */
  public void drain(String nodeName) {
    node(nodeName).markUnwanted();
    updateControl();
    awaitStatus("the drain of " + nodeName, status -> status.mayStop(nodeName));
  }

  /**
   * Kills a node if it still runs, deletes its data and tells control that it is gone, as deleting
   * its pod does. The node must have its process to itself, and must not be under {@link
   * #restartDeadProcesses}.
   */
  public synchronized void remove(String nodeName) {
    node(nodeName).process().kill();
    nodes.remove(nodeName);
    deleteDataDirectory(nodeName);
    updateControl();
  }

  /** Describes the first of the fleet's programs that is not running, with the end of its log. */
  public Optional<String> firstExitReport() {
    return processes().stream().flatMap(process -> process.exitReport().stream()).findFirst();
  }

  /**
   * From now on restarts any of the programs started so far when it dies.
   *
   * @param onChange called after each death and each restart, once control has been told of it
   */
  public synchronized void restartDeadProcesses(Runnable onChange) {
    restartsDeadProcesses = true;
    for (ChildProcess process : processes()) {
      process.restartOnExit(() -> {
        updateControl();
        onChange.run();
      });
    }
  }

  /** Stops control, kills every process and deletes the nodes' data. */
  @Override
  public void close() {
    stopControl();
    children.close();
  }

  private void awaitStatus(String what, Predicate<FleetStatus> condition) {
    if (!Polling.holdsWithin(STATUS_TIMEOUT, () -> status().filter(condition).isPresent())) {
      throw new LaunchException(
          "gave up waiting for " + what + ": " + firstExitReport().orElse(status().toString()));
    }
  }

  private synchronized List<ChildProcess> processes() {
    List<ChildProcess> all = new ArrayList<>();
    nodes.values().stream().map(LaunchedNode::process).distinct().forEach(all::add);
    attached.values().forEach(node -> all.add(node.process()));
    all.addAll(otherPrograms);
    return all;
  }

  private List<CandidateNode> attachedCandidates() {
    return listed(attached).map(node -> node.config().attached(ATTACHED_REVISION)).toList();
  }

  private Stream<LaunchedNode> listed(Map<String, LaunchedNode> started) {
    return started.values().stream()
        .filter(node -> !restartsDeadProcesses || node.process().isAlive());
  }

  private List<String> seedFlags() {
    return nodes.values().stream().map(node -> "--node=" + node.config().grpcAddress()).toList();
  }

  private List<String> tlsSetting(String prefix, CertificateRole role) {
    return tlsDirectory(role).map(directory -> prefix + directory).stream().toList();
  }

  private ChildProcess startOther(String processName, JavaCommand command) {
    ChildProcess process = children.start(processName, command.toList());
    otherPrograms.add(process);
    return process;
  }

  private LocalControl startedControl() {
    if (control == null) {
      throw new IllegalStateException("control has not been started");
    }
    return control;
  }

  private Path createDataDirectory(String nodeName) {
    Path directory = dataDirectory(nodeName);
    try {
      return Files.createDirectories(directory);
    } catch (IOException e) {
      throw new LaunchException("cannot write " + directory + ": " + e.getMessage());
    }
  }

  private void deleteDataDirectory(String nodeName) {
    Path directory = dataDirectory(nodeName);
    try {
      MoreFiles.deleteRecursively(directory, RecursiveDeleteOption.ALLOW_INSECURE);
    } catch (IOException e) {
      throw new LaunchException("cannot delete " + directory + ": " + e.getMessage());
    }
  }
}
