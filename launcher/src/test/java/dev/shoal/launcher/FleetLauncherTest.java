package dev.shoal.launcher;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.shoal.control.CandidateNode;
import dev.shoal.protocol.pod.Listener;
import dev.shoal.protocol.pod.NodeMemoryBudget;
import dev.shoal.runtime.tls.CertificateRole;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Uses a shell script in place of the JVM, so that no build of the programs is needed. */
class FleetLauncherTest {
  private static final Duration TIMEOUT = Duration.ofMinutes(1);
  private static final long MEMORY_BYTES = 256L << 20;

  /** Logs the command line, one word to a line, and then runs until it is killed. */
  private static final JavaCommand ECHO =
      JavaCommand.ofClass(Object.class)
          .wrappedIn(List.of("sh", "-c", "printf '%s\\n' \"$@\" end; exec cat", "sh"));

  @TempDir Path logs;
  private FleetLauncher fleet;

  @BeforeEach
  void open() {
    fleet = new FleetLauncher("shop", name -> logs.resolve(name + ".log"));
  }

  @AfterEach
  void close() {
    fleet.close();
  }

  @Test
  void aNodeGetsFlagsOnlyForTheListenersThatItIsGiven() throws IOException {
    ListenerPorts ports = ListenerPorts.free(List.of(Listener.CACHE_GRPC));
    LocalNodeConfig config = LocalNodeConfig.of("a", MEMORY_BYTES, ports).plusFlags("--cores=1");

    assertThat(commandLineOf(fleet.startNode(config, ECHO).process()))
        .containsAll(NodeMemoryBudget.of(MEMORY_BYTES).jvmFlags())
        .endsWith(
            Object.class.getName(),
            "--name=a",
            "--listen=127.0.0.1",
            "--grpc-port=" + ports.port(Listener.CACHE_GRPC),
            "--memory=" + MEMORY_BYTES,
            "--cores=1",
            "--data-dir=" + fleet.children().scratch().resolve("a"),
            "end");
  }

  @Test
  void nodesThatShareAJvmShareTheirMemory() throws IOException {
    List<LocalNodeConfig> configs =
        List.of(LocalNodeConfig.of("a", MEMORY_BYTES), LocalNodeConfig.of("b", MEMORY_BYTES));

    assertThat(commandLineOf(fleet.startNodes("both", configs, ECHO).getFirst().process()))
        .containsAll(NodeMemoryBudget.of(2 * MEMORY_BYTES).jvmFlags())
        .containsSubsequence("--name=a", "--name=b");
  }

  @Test
  void aSidecarReachesNodesDirectlyAndControlAtTheirAdvertisedAddress() throws IOException {
    String relay = FreePorts.address(FreePorts.next());
    LocalNodeConfig config = LocalNodeConfig.of("a", MEMORY_BYTES).advertisedAt(relay);
    fleet.startNode(config, ECHO);

    assertThat(commandLineOf(fleet.startSidecar(ListenerPorts.free(List.of()), ECHO)))
        .contains("--node=" + config.grpcAddress());
    assertThat(fleet.candidates()).extracting(CandidateNode::grpcAddress).containsExactly(relay);
  }

  @Test
  void underMutualTlsEachProgramGetsTheCertificateOfItsRole() throws IOException {
    fleet.useMutualTls(
        Map.of(
            CertificateRole.NODE, Path.of("/node"),
            CertificateRole.CLIENT, Path.of("/client"),
            CertificateRole.ANALYZER, Path.of("/analyzer")));
    LocalNodeConfig config = LocalNodeConfig.inPod("a", MEMORY_BYTES);
    int port = config.ports().port(Listener.CACHE_GRPC);

    assertThat(commandLineOf(fleet.startNode(config, ECHO).process())).contains("--tls-dir=/node");
    assertThat(commandLineOf(fleet.startSidecar(ListenerPorts.free(List.of()), ECHO)))
        .contains("--tls-dir=/client", "--node=127.0.0.1:" + port);
    assertThat(commandLineOf(fleet.startAnalyzer(ListenerPorts.free(Listener.OF_ANALYZER), ECHO)))
        .contains("-Dshoal.tls-dir=/analyzer");
    assertThat(fleet.candidates())
        .extracting(CandidateNode::grpcAddress)
        .containsExactly("127.0.0.2:" + port);
  }

  @Test
  void startingANodeAgainReplacesItsProcess() {
    LocalNodeConfig config = LocalNodeConfig.of("a", MEMORY_BYTES);
    LaunchedNode first = fleet.startNode(config, ECHO);

    LaunchedNode second = fleet.startNode(config, ECHO);

    assertThat(first.process().isAlive()).isFalse();
    assertThat(fleet.nodes()).containsExactly(second);
  }

  @Test
  void aRemovedNodeLeavesNothingForItsReplacement() throws IOException {
    LaunchedNode node = fleet.startNode(LocalNodeConfig.of("a", MEMORY_BYTES), ECHO);
    Path data = Files.writeString(fleet.children().scratch().resolve("a/store"), "x");

    fleet.remove("a");

    assertThat(node.process().isAlive()).isFalse();
    assertThat(data).doesNotExist();
    assertThat(fleet.candidates()).isEmpty();
  }

  @Test
  void controlHearsOfADeadNodeOnlyIfTheLauncherRestartsIt() {
    fleet.startNode(LocalNodeConfig.of("a", MEMORY_BYTES), ECHO).process().kill();
    assertThat(fleet.candidates()).hasSize(1);

    List<Integer> listed = new CopyOnWriteArrayList<>();
    fleet.restartDeadProcesses(() -> listed.add(fleet.candidates().size()));

    await().atMost(TIMEOUT).until(() -> listed.size() == 2);
    assertThat(listed).containsExactly(0, 1);
  }

  @Test
  void aMissingJarIsNamed() {
    assertThatThrownBy(() -> new Installation(logs).cacheNode())
        .isInstanceOf(LaunchException.class)
        .hasMessageContaining("shoal-cache-node.jar is missing");
  }

  private static List<String> commandLineOf(ChildProcess process) throws IOException {
    await().atMost(TIMEOUT).until(() -> Files.readAllLines(process.log()).contains("end"));
    return Files.readAllLines(process.log());
  }
}
