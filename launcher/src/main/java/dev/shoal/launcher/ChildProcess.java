package dev.shoal.launcher;

import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.System.Logger.Level;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** A named process with a log file, which can be restarted with the same command when it dies. */
public final class ChildProcess {
  private static final System.Logger LOG = System.getLogger(ChildProcess.class.getName());
  private static final Duration MIN_RESTART_DELAY = Duration.ofMillis(500);
  private static final Duration MAX_RESTART_DELAY = Duration.ofSeconds(16);
  private static final Duration START_TIMEOUT = Duration.ofMinutes(3);
  private static final int REPORTED_LOG_LINES = 5;

  private final String name;
  private final ChildProcesses owner;
  private final ProcessBuilder builder;
  private final Path log;
  private volatile Process process;

  ChildProcess(String name, ChildProcesses owner, ProcessBuilder builder, Path log) {
    this.name = name;
    this.owner = owner;
    this.builder = builder;
    this.log = log;
    process = owner.spawn(builder);
  }

  public String name() {
    return name;
  }

  public Path log() {
    return log;
  }

  /** The operating system's process, which is a new one after each restart. */
  public Process process() {
    return process;
  }

  public long pid() {
    return process.pid();
  }

  public boolean isAlive() {
    return process.isAlive();
  }

  /** Sends SIGKILL, and returns once the process has ended. */
  public void kill() {
    process.destroyForcibly().onExit().join();
  }

  /**
   * Sends SIGTERM, and then SIGKILL if the process outlasts the grace period, as a kubelet does.
   */
  public void terminate(Duration gracePeriod) {
    process.destroy();
    if (!Polling.holdsWithin(gracePeriod, () -> !isAlive())) {
      kill();
    }
  }

  /**
   * Waits until the loopback port accepts connections.
   *
   * @throws LaunchException if the process ends first, or takes minutes
   */
  public void awaitListening(int port) {
    Polling.await(
        name + " to listen on port " + port + ". See " + log,
        START_TIMEOUT,
        () -> !isAlive() || FreePorts.acceptsConnections(port));
    checkAlive();
  }

  /** As {@link #awaitListening}, but waits for {@code /readyz} to pass on the loopback port. */
  public void awaitReady(int adminPort) {
    Polling.await(
        name + " to be ready. See " + log,
        START_TIMEOUT,
        () -> !isAlive() || ReadinessProbe.passes(FreePorts.address(adminPort)));
    checkAlive();
  }

  /**
   * Writes a line to a process from {@link ChildProcesses#startPiped}, and returns the line that it
   * answers with.
   */
  public String ask(String request) {
    try {
      process.outputWriter(StandardCharsets.UTF_8).append(request).append('\n').flush();
      String answer = process.inputReader(StandardCharsets.UTF_8).readLine();
      if (answer == null) {
        throw new EOFException();
      }
      return answer;
    } catch (IOException stopped) {
      throw new LaunchException(name + " has stopped. See " + log);
    }
  }

  /** Throws a {@link LaunchException} that quotes the log if the process has ended. */
  public void checkAlive() {
    Optional<String> report = exitReport();
    if (report.isPresent()) {
      throw new LaunchException(report.get());
    }
  }

  /** The resident set size, which includes shared memory. It can be read only on Linux. */
  public long residentBytes() {
    try {
      return Files.readAllLines(Path.of("/proc", Long.toString(pid()), "status")).stream()
          .filter(line -> line.startsWith("VmRSS:"))
          .mapToLong(line -> Long.parseLong(line.replaceAll("\\D", "")) << 10)
          .sum();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The exit code and the end of the log, as a message. It is empty while the process runs. */
  Optional<String> exitReport() {
    Process last = process;
    if (last.isAlive()) {
      return Optional.empty();
    }
    return Optional.of(
        "%s stopped with exit code %d. %s ends:%s"
            .formatted(name, last.exitValue(), log, endOfLog()));
  }

  /**
   * From now on restarts the process whenever it ends, with exponential backoff while it keeps
   * ending early. Calls {@code onChange} after each exit and each restart.
   */
  void restartOnExit(Runnable onChange) {
    Thread.ofVirtual().name("supervise-" + name).start(() -> supervise(onChange));
  }

  private void supervise(Runnable onChange) {
    try {
      Duration delay = MIN_RESTART_DELAY;
      while (true) {
        long startNanos = System.nanoTime();
        int exitCode = process.waitFor();
        boolean ranLong = System.nanoTime() - startNanos > MAX_RESTART_DELAY.toNanos();
        delay = ranLong ? MIN_RESTART_DELAY : delay;
        onChange.run();
        // Ctrl-C ends the children as well as this process. The delay gives the shutdown hook time
        // to close the owner, so that a child is not restarted on the way out.
        Thread.sleep(delay);
        if (owner.isClosed()) {
          return;
        }
        LOG.log(Level.WARNING, name + " stopped with exit code " + exitCode + ", so restarting it");
        process = owner.spawn(builder);
        onChange.run();
        delay = delay.compareTo(MAX_RESTART_DELAY) < 0 ? delay.multipliedBy(2) : delay;
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } catch (RuntimeException e) {
      LOG.log(Level.ERROR, name + " is no longer restarted: " + e.getMessage());
    }
  }

  /** Leaves out the frames of stack traces, which would crowd out the message. */
  private String endOfLog() {
    try {
      List<String> lines =
          new String(Files.readAllBytes(log), StandardCharsets.UTF_8)
              .lines()
              .filter(line -> !line.startsWith("\t"))
              .toList();
      int first = Math.max(0, lines.size() - REPORTED_LOG_LINES);
      return "\n  " + String.join("\n  ", lines.subList(first, lines.size()));
    } catch (IOException e) {
      return " (it cannot be read)";
    }
  }
}
