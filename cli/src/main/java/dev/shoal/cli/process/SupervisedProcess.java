package dev.shoal.cli.process;

import dev.shoal.cli.console.CommandFailure;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** A child that is started again when it dies, after a pause that grows while it keeps dying. */
public final class SupervisedProcess {
  private static final System.Logger LOG = System.getLogger(SupervisedProcess.class.getName());
  private static final Duration FIRST_PAUSE = Duration.ofMillis(500);
  private static final Duration LONGEST_PAUSE = Duration.ofSeconds(16);
  private static final int LINES_OF_LOG = 5;

  private final String name;
  private final ChildProcesses children;
  private final List<String> command;
  private final Path log;
  private volatile Process process;

  /** Starts the child once. */
  public SupervisedProcess(String name, ChildProcesses children, List<String> command, Path log) {
    this.name = name;
    this.children = children;
    this.command = List.copyOf(command);
    this.log = log;
    process = children.start(command, log);
  }

  /** Restarts the child from now on, and calls {@code onChange} after each death and each start. */
  public void keepAlive(Runnable onChange) {
    Thread.ofVirtual().name("supervise-" + name).start(() -> supervise(onChange));
  }

  public long pid() {
    return process.pid();
  }

  public boolean isAlive() {
    return process.isAlive();
  }

  /** How the child ended, with the end of its log. Empty while it runs. */
  public Optional<String> death() {
    Process last = process;
    if (last.isAlive()) {
      return Optional.empty();
    }
    return Optional.of(
        "%s stopped with exit code %d. %s ends:%s"
            .formatted(name, last.exitValue(), log, endOfLog()));
  }

  private void supervise(Runnable onChange) {
    try {
      Duration pause = FIRST_PAUSE;
      while (true) {
        long started = System.nanoTime();
        int exitCode = process.waitFor();
        boolean ranLong = System.nanoTime() - started > LONGEST_PAUSE.toNanos();
        pause = ranLong ? FIRST_PAUSE : pause;
        onChange.run();
        // Ctrl-C reaches the children too, and the pause lets this process learn of it.
        Thread.sleep(pause);
        if (children.isClosed()) {
          return;
        }
        LOG.log(Level.WARNING, name + " stopped with exit code " + exitCode + ", so restarting it");
        process = children.start(command, log);
        onChange.run();
        pause = pause.compareTo(LONGEST_PAUSE) < 0 ? pause.multipliedBy(2) : pause;
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } catch (CommandFailure e) {
      LOG.log(Level.ERROR, name + " is no longer restarted: " + e.getMessage());
    }
  }

  private String endOfLog() {
    try {
      List<String> lines =
          new String(Files.readAllBytes(log), StandardCharsets.UTF_8)
              .lines()
              .filter(line -> !line.startsWith("\t"))
              .toList();
      List<String> last = lines.subList(Math.max(0, lines.size() - LINES_OF_LOG), lines.size());
      return "\n  " + String.join("\n  ", last);
    } catch (IOException e) {
      return " (it cannot be read)";
    }
  }
}
