package dev.shoal.e2e.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** The cluster that {@code e2e/cluster/run} makes of this machine's processes. */
record LocalCluster(TemporaryFolder state, Process process) implements KubernetesCluster {
  static LocalCluster start() throws IOException {
    TemporaryFolder state = TemporaryFolder.create();
    Path log = state.path().resolve("run.log");
    ExternalCommand run =
        ExternalCommand.of("e2e/cluster/run", state.path().toString(), String.valueOf(freePort()))
            .with(IMAGE_TARBALL.toString())
            .with(
                Stream.ofNullable(System.getProperty("e2e.releasedImage")).toArray(String[]::new));
    Process process =
        new ProcessBuilder(run.words())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    Runtime.getRuntime().addShutdownHook(new Thread(process::destroy));
    LocalCluster cluster = new LocalCluster(state, process);
    await()
        .atMost(Duration.ofMinutes(10))
        .until(() -> !process.isAlive() || Files.exists(cluster.kubeconfig()));
    assertThat(process.isAlive()).withFailMessage("%s", Files.readString(log)).isTrue();
    return cluster;
  }

  @Override
  public ExternalCommand tool(String name) {
    return ExternalCommand.of(
        state.path().resolve("bin").resolve(name).toString(), "--kubeconfig=" + kubeconfig());
  }

  @Override
  public void close() throws IOException {
    process.destroy();
    process.onExit().orTimeout(2, TimeUnit.MINUTES).join();
    state.close();
  }

  void useCpuPolicy(String policy) throws IOException {
    Files.writeString(state.path().resolve("cpu-policy"), policy + "\n");
    Path chosen = state.path().resolve("var/lib/kubelet/cpu_manager_state");
    await()
        .atMost(Duration.ofMinutes(4))
        .ignoreExceptions()
        .until(() -> Files.readString(chosen).contains(policy));
  }

  private Path kubeconfig() {
    return state.path().resolve("kubeconfig");
  }

  private static int freePort() throws IOException {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }
}
