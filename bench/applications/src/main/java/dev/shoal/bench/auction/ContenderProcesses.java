package dev.shoal.bench.auction;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.ProcessBuilder.Redirect;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;

/** The processes of one contender, by the part that each plays. Closing ends them. */
final class ContenderProcesses implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofMinutes(3);
  private static final Duration POLL = Duration.ofMillis(100);

  private record Program(String part, Process process, Path log) {}

  private final Path lib;
  private final Path logs;
  private final Path memory;
  private final List<Program> running = new CopyOnWriteArrayList<>();
  private final Thread onExit = new Thread(this::end);

  ContenderProcesses(Path lib, Path logs) throws IOException {
    this.lib = lib;
    this.logs = Files.createDirectories(logs);
    memory = Files.createTempDirectory(Path.of("/dev/shm"), "shoal-auction");
    Runtime.getRuntime().addShutdownHook(onExit);
  }

  /** A folder in memory, which goes with the processes. */
  Path memory() {
    return memory;
  }

  Path folder() {
    return logs;
  }

  void start(String part, List<String> command) throws IOException {
    start(part, command, false);
  }

  /** Starts one of Shoal's programs. */
  void startJar(String part, List<String> jvmFlags, String jar, List<String> arguments)
      throws IOException {
    start(part, java(jvmFlags, List.of("-jar", lib.resolve(jar).toString()), arguments));
  }

  /** Starts a class of this module, which answers each line of its input with one. */
  Process startClass(String part, List<String> jvmFlags, Class<?> main, List<String> arguments)
      throws IOException {
    List<String> program = List.of("-cp", System.getProperty("java.class.path"), main.getName());
    return start(part, java(jvmFlags, program, arguments), true);
  }

  static String ask(Process process, String question) throws IOException {
    process.outputWriter(UTF_8).append(question).append('\n').flush();
    String answer = process.inputReader(UTF_8).readLine();
    if (answer == null) {
      throw new IOException("A process of the benchmark has stopped");
    }
    return answer;
  }

  void await(String what, Callable<Boolean> condition) throws Exception {
    long start = System.nanoTime();
    while (!condition.call()) {
      checkRunning();
      if (System.nanoTime() - start > PATIENCE.toNanos()) {
        throw new IOException("Gave up waiting for " + what + ". The logs are in " + logs);
      }
      Thread.sleep(POLL);
    }
  }

  void awaitPort(int port) throws Exception {
    await(
        "port " + port,
        () -> {
          try (var _ = new Socket(InetAddress.getLoopbackAddress(), port)) {
            return true;
          } catch (IOException notYet) {
            return false;
          }
        });
  }

  Map<String, CpuUsage> cpu() throws IOException {
    checkRunning();
    Map<String, CpuUsage> parts = new LinkedHashMap<>();
    running.forEach(
        one -> parts.merge(one.part(), CpuUsage.of(one.process().toHandle()), CpuUsage::plus));
    return parts;
  }

  @Override
  public void close() {
    end();
    Runtime.getRuntime().removeShutdownHook(onExit);
  }

  private void end() {
    running.forEach(one -> one.process().destroyForcibly().onExit().join());
    try (Stream<Path> files = Files.walk(memory)) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(file);
      }
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  private void checkRunning() throws IOException {
    for (Program one : running) {
      if (!one.process().isAlive()) {
        throw new IOException("A process has stopped. See " + one.log());
      }
    }
  }

  private Process start(String part, List<String> command, boolean answers) throws IOException {
    Path log = logs.resolve(running.size() + "-" + part + ".log");
    Files.deleteIfExists(log);
    Redirect toLog = Redirect.appendTo(log.toFile());
    Process process =
        new ProcessBuilder(command)
            .redirectError(toLog)
            .redirectOutput(answers ? Redirect.PIPE : toLog)
            .start();
    running.add(new Program(part, process, log));
    return process;
  }

  private static List<String> java(
      List<String> jvmFlags, List<String> program, List<String> arguments) {
    List<String> common =
        List.of(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "--enable-native-access=ALL-UNNAMED",
            "--sun-misc-unsafe-memory-access=allow",
            "-XX:+UseSerialGC",
            "-XX:+PerfDisableSharedMem",
            // Among many busy threads a single compiler would get too little of the machine.
            "-XX:CICompilerCount=6",
            // A compiler thread that ended would take its count with it.
            "-XX:-UseDynamicNumberOfCompilerThreads");
    return Stream.of(common, jvmFlags, program, arguments).flatMap(List::stream).toList();
  }
}
