package dev.shoal.launcher;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

class ChildProcessesTest {
  private static final Duration TIMEOUT = Duration.ofMinutes(1);

  /** Runs until it is killed, as its input stays open. */
  private static final List<String> ENDLESS = List.of("cat");

  @Test
  void closingLeavesNoProcessAndNoFile() throws IOException {
    ChildProcesses children = ChildProcesses.open();
    ChildProcess child = children.start("cat", ENDLESS);
    Files.writeString(children.scratch().resolve("data"), "x");

    children.close();

    assertThat(child.isAlive()).isFalse();
    assertThat(children.scratch()).doesNotExist();
  }

  @Test
  void aSupervisedChildComesBack() {
    try (ChildProcesses children = ChildProcesses.open()) {
      ChildProcess child = children.start("cat", ENDLESS);
      child.restartOnExit(() -> {});
      long first = child.pid();

      ProcessHandle.of(first).orElseThrow().destroyForcibly();

      await().atMost(TIMEOUT).until(() -> child.pid() != first && child.isAlive());
    }
  }

  @Test
  void anExitIsReportedWithTheEndOfTheLog() {
    try (ChildProcesses children = ChildProcesses.open()) {
      List<String> failing = List.of("sh", "-c", "echo the port is taken; exit 3");
      ChildProcess child = children.start("node", failing);

      await().atMost(TIMEOUT).until(() -> !child.isAlive());

      assertThat(child.exitReport().orElseThrow())
          .contains("node", "exit code 3", "the port is taken");
    }
  }
}
