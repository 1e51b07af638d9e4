package dev.shoal.cli.process;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ChildProcessesTest {
  private static final Duration PATIENCE = Duration.ofMinutes(1);

  /** Runs until it is killed, as its input stays open. */
  private static final List<String> ENDLESS = List.of("cat");

  @TempDir Path directory;

  @Test
  void closingLeavesNoProcessAndNoFile() throws IOException {
    ChildProcesses children = ChildProcesses.open();
    Process child = children.start(ENDLESS, directory.resolve("log"));
    Files.writeString(children.scratch().resolve("data"), "x");

    children.close();

    assertThat(child.isAlive()).isFalse();
    assertThat(children.scratch()).doesNotExist();
  }

  @Test
  void aSupervisedChildComesBack() {
    try (ChildProcesses children = ChildProcesses.open()) {
      SupervisedProcess child =
          new SupervisedProcess("cat", children, ENDLESS, directory.resolve("log"));
      child.keepAlive(() -> {});
      long first = child.pid();

      ProcessHandle.of(first).orElseThrow().destroyForcibly();

      await().atMost(PATIENCE).until(() -> child.pid() != first && child.isAlive());
    }
  }

  @Test
  void aDeathIsToldWithTheEndOfTheLog() {
    try (ChildProcesses children = ChildProcesses.open()) {
      List<String> failing = List.of("sh", "-c", "echo the port is taken; exit 3");
      SupervisedProcess child =
          new SupervisedProcess("node", children, failing, directory.resolve("log"));

      await().atMost(PATIENCE).until(() -> !child.isAlive());

      assertThat(child.death().orElseThrow()).contains("node", "exit code 3", "the port is taken");
    }
  }
}
