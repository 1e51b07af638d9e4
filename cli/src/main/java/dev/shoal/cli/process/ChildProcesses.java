package dev.shoal.cli.process;

import dev.shoal.cli.console.CommandFailure;
import java.io.IOException;
import java.io.Writer;
import java.lang.ProcessBuilder.Redirect;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;

/**
 * Processes, and a scratch folder in memory, that go when this process goes, however that is.
 *
 * <p>No hook runs in a JVM that is killed, so the cleaning is done by a shell that reads a pipe
 * from this process. Each line lists the children that are alive. When the pipe closes, the shell
 * kills those last listed and removes the folder.
 */
public final class ChildProcesses implements AutoCloseable {
  private static final String REAPER =
      """
      trap '' HUP INT QUIT TERM
      pids=
      while read -r line; do pids=$line; done
      [ -z "$pids" ] || kill -KILL $pids
      rm -rf -- "$1"
      """;
  private static final Path SHARED_MEMORY = Path.of("/dev/shm");
  private static final Path SETSID = Path.of("/usr/bin/setsid");
  private static final Duration PATIENCE = Duration.ofSeconds(10);

  private final Path scratch;
  private final Process reaper;
  private final Writer toReaper;
  private final List<Process> alive = new ArrayList<>();
  private boolean closed;

  private ChildProcesses(Path scratch, Process reaper) {
    this.scratch = scratch;
    this.reaper = reaper;
    toReaper = reaper.outputWriter(StandardCharsets.US_ASCII);
  }

  public static ChildProcesses open() {
    try {
      Path scratch =
          Files.isWritable(SHARED_MEMORY)
              ? Files.createTempDirectory(SHARED_MEMORY, "shoal-")
              : Files.createTempDirectory("shoal-");
      List<String> command = new ArrayList<>();
      if (Files.isExecutable(SETSID)) {
        // In a session of its own it also survives a kill of the whole process group.
        command.add(SETSID.toString());
      }
      command.addAll(List.of("/bin/sh", "-c", REAPER, "shoal-reaper", scratch.toString()));
      Process reaper =
          new ProcessBuilder(command)
              .redirectErrorStream(true)
              .redirectOutput(Redirect.DISCARD)
              .start();
      ChildProcesses children = new ChildProcesses(scratch, reaper);
      Runtime.getRuntime().addShutdownHook(new Thread(children::close));
      return children;
    } catch (IOException e) {
      throw CommandFailure.failed("cannot prepare to run local processes: " + e.getMessage());
    }
  }

  /** A private folder, in shared memory where the system has it. */
  public Path scratch() {
    return scratch;
  }

  /** Starts a process, whose output is appended to {@code log}. */
  public synchronized Process start(List<String> command, Path log) {
    if (closed) {
      throw CommandFailure.failed("interrupted");
    }
    try {
      Process child =
          new ProcessBuilder(command)
              .redirectErrorStream(true)
              .redirectOutput(Redirect.appendTo(log.toFile()))
              .start();
      alive.add(child);
      tellReaper();
      child.onExit().thenAcceptAsync(this::forget);
      return child;
    } catch (IOException e) {
      throw CommandFailure.failed("cannot start " + command.getFirst() + ": " + e.getMessage());
    }
  }

  /**
   * Whether the children have been stopped, by {@link #close} or because this process is ending.
   */
  public synchronized boolean isClosed() {
    return closed;
  }

  /** Kills the children, which keep nothing worth saving, and returns once all is gone. */
  @Override
  public synchronized void close() {
    if (closed) {
      return;
    }
    closed = true;
    alive.forEach(Process::destroyForcibly);
    alive.forEach(ChildProcesses::awaitExit);
    alive.clear();
    tellReaper();
    try {
      toReaper.close();
    } catch (IOException reaperGone) {
      return;
    }
    awaitExit(reaper);
  }

  /** The system may give a dead child's number to a stranger, which must not be killed. */
  private synchronized void forget(Process child) {
    if (alive.remove(child)) {
      tellReaper();
    }
  }

  private void tellReaper() {
    String pids =
        alive.stream().map(child -> Long.toString(child.pid())).collect(Collectors.joining(" "));
    try {
      toReaper.write(pids + "\n");
      toReaper.flush();
    } catch (IOException e) {
      System.getLogger(ChildProcesses.class.getName())
          .log(System.Logger.Level.WARNING, "The cleaner is gone, so " + scratch + " will stay");
    }
  }

  private static void awaitExit(Process process) {
    try {
      process.waitFor(PATIENCE.toMillis(), TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
