package dev.shoal.launcher;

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
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * A set of child processes and a scratch folder, all of which are removed when this process ends,
 * even if it is killed.
 *
 * <p>A JVM that gets SIGKILL runs no shutdown hook, so the cleaning up is done by a reaper: a shell
 * that reads a pipe from this process. Each line on the pipe lists the children that are alive.
 * When the pipe closes, the reaper kills the children on the last line and deletes the folder.
 */
public final class ChildProcesses implements AutoCloseable {
  private static final String REAPER_SCRIPT =
      """
      trap '' HUP INT QUIT TERM
      pids=
      while read -r line; do pids=$line; done
      [ -z "$pids" ] || kill -KILL $pids
      rm -rf -- "$1"
      """;
  private static final Path SHARED_MEMORY = Path.of("/dev/shm");
  private static final Path SETSID = Path.of("/usr/bin/setsid");
  private static final Duration EXIT_TIMEOUT = Duration.ofSeconds(10);

  private final Path scratch;
  private final Function<String, Path> logFiles;
  private final Process reaper;
  private final Writer toReaper;
  private final List<Process> alive = new ArrayList<>();
  private boolean closed;

  private ChildProcesses(Path scratch, Function<String, Path> logFiles, Process reaper) {
    this.scratch = scratch;
    this.logFiles = logFiles;
    this.reaper = reaper;
    toReaper = reaper.outputWriter(StandardCharsets.US_ASCII);
  }

  /** Opens a set whose logs are kept in the scratch folder, and so are deleted with it. */
  public static ChildProcesses open() {
    return open(name -> Path.of(name + ".log"), /* logsInScratch= */ true);
  }

  /**
   * @param logFiles given the name of a process, returns the file to append its output to
   */
  public static ChildProcesses open(Function<String, Path> logFiles) {
    return open(logFiles, /* logsInScratch= */ false);
  }

  private static ChildProcesses open(Function<String, Path> logFiles, boolean logsInScratch) {
    try {
      Path scratch =
          Files.isWritable(SHARED_MEMORY)
              ? Files.createTempDirectory(SHARED_MEMORY, "shoal-")
              : Files.createTempDirectory("shoal-");
      List<String> command = new ArrayList<>();
      if (Files.isExecutable(SETSID)) {
        // In a session of its own, the reaper survives a signal to our whole process group.
        command.add(SETSID.toString());
      }
      command.addAll(List.of("/bin/sh", "-c", REAPER_SCRIPT, "shoal-reaper", scratch.toString()));
      Process reaper =
          new ProcessBuilder(command)
              .redirectErrorStream(true)
              .redirectOutput(Redirect.DISCARD)
              .start();
      ChildProcesses children =
          new ChildProcesses(
              scratch, logsInScratch ? logFiles.andThen(scratch::resolve) : logFiles, reaper);
      Runtime.getRuntime().addShutdownHook(new Thread(children::close));
      return children;
    } catch (IOException e) {
      throw new LaunchException("cannot prepare to run local processes: " + e.getMessage());
    }
  }

  /** A private folder, which is in shared memory if the system has {@code /dev/shm}. */
  public Path scratch() {
    return scratch;
  }

  /** Starts a process whose standard output and error are appended to its log. */
  public ChildProcess start(String name, List<String> command) {
    Path log = logFiles.apply(name);
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .redirectErrorStream(true)
            .redirectOutput(Redirect.appendTo(log.toFile()));
    return new ChildProcess(name, this, builder, log);
  }

  /** Starts a process whose standard output the caller reads. Only its errors go to its log. */
  public ChildProcess startPiped(String name, List<String> command) {
    Path log = logFiles.apply(name);
    ProcessBuilder builder =
        new ProcessBuilder(command).redirectError(Redirect.appendTo(log.toFile()));
    return new ChildProcess(name, this, builder, log);
  }

  synchronized Process spawn(ProcessBuilder builder) {
    if (closed) {
      throw new LaunchException("interrupted");
    }
    try {
      Process child = builder.start();
      alive.add(child);
      tellReaper();
      child.onExit().thenAcceptAsync(this::forget);
      return child;
    } catch (IOException e) {
      throw new LaunchException(
          "cannot start " + builder.command().getFirst() + ": " + e.getMessage());
    }
  }

  /**
   * Whether the children have been stopped, by {@link #close} or because this process is ending.
   */
  public synchronized boolean isClosed() {
    return closed;
  }

  /** Kills the children, and waits until they have ended and the scratch folder is deleted. */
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

  /** The system may reuse a dead child's process ID, so the reaper must stop listing it. */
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
          .log(System.Logger.Level.WARNING, "The reaper is gone, so " + scratch + " will stay");
    }
  }

  private static void awaitExit(Process process) {
    try {
      process.waitFor(EXIT_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
