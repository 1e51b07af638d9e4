package dev.shoal.cli.discovery;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class KubectlTest {
  @TempDir private Path folder;
  private final ByteArrayOutputStream errors = new ByteArrayOutputStream();

  private Kubectl kubectl(String script) throws IOException {
    Path file = Files.writeString(folder.resolve("kubectl.sh"), script);
    return new Kubectl("sh", List.of(file.toString()), new PrintStream(errors, true, UTF_8));
  }

  @Test
  @Tag("O17")
  void whatKubectlLogsAboutAForwardedConnectionIsNotShown() throws Exception {
    // The script logs more than a pipe holds, so it ends only if its errors are being read.
    Kubectl kubectl =
        kubectl(
            """
            cd '%s'
            echo 'Forwarding from 127.0.0.1:1 -> 7400'
            until [ -e connected ]; do sleep 0.05; done
            yes 'E0101 portforward.go: connection reset by peer' | head -n 5000 >&2
            touch logged
            """
                .formatted(folder));

    try (PortTunnel _ = kubectl.forward("shop-nodes", 7400, 0)) {
      Files.createFile(folder.resolve("connected"));
      await().until(() -> Files.exists(folder.resolve("logged")));
    }

    assertThat(errors.toString(UTF_8)).isEmpty();
  }

  @Test
  void aFleetsSummaryHasItsAttachedPodsIfItsStatusDoes() throws IOException {
    Kubectl kubectl =
        kubectl(
            """
            echo '{"items": [{"status": {"attached": {"pods": 3, "serving": 2}}}, {"status": {}}]}'
            """);

    assertThat(new KubernetesFleetSource(kubectl).summaries(Optional.empty()))
        .extracting(FleetSource.FleetSummary::attached)
        .containsExactly(new FleetSource.Attached(3, 2), null);
  }

  @Test
  void whyAPortCannotBeForwardedIsShown() throws IOException {
    Kubectl kubectl = kubectl("echo 'error: pods is forbidden' >&2; exit 1");

    assertThatThrownBy(() -> kubectl.forward("shop-nodes", 7400, 0))
        .hasMessageContaining("cannot forward a port to shop-nodes");
    assertThat(errors.toString(UTF_8)).contains("pods is forbidden");
  }
}
