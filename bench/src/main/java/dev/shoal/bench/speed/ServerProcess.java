package dev.shoal.bench.speed;

import dev.shoal.bench.testbed.BenchEnvironment;
import dev.shoal.launcher.ChildProcess;
import dev.shoal.launcher.ChildProcesses;
import dev.shoal.launcher.Polling;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.function.BooleanSupplier;

/** A server process under test. Constructing this waits until it listens on its port. */
public record ServerProcess(String name, ChildProcess process, int port) implements AutoCloseable {
  /**
   * The command prefix that pins a server to one CPU. {@code bench/speed} runs the load on another.
   */
  static final List<String> ON_ITS_CORE =
      List.of("taskset", "--cpu-list", System.getProperty("shoal.cpu", "0"));

  private static final Duration AWAIT_TIMEOUT = Duration.ofMinutes(2);
  private static final ChildProcesses RIVALS = ChildProcesses.open(BenchEnvironment::logFile);

  public ServerProcess {
    process.awaitListening(port);
  }

  /** Starts a server other than Shoal, and waits until it listens on {@code port}. */
  static ServerProcess startRival(String name, List<String> command, int port) {
    return new ServerProcess(name, RIVALS.start(name.toLowerCase(Locale.ROOT), command), port);
  }

  static void await(String what, BooleanSupplier condition) {
    await(what, Duration.ZERO, condition);
  }

  /** Waits for something that is expected to take the given time. */
  static void await(String what, Duration expected, BooleanSupplier condition) {
    Polling.await(what, AWAIT_TIMEOUT.plus(expected), condition);
  }

  static double cpuSeconds(ProcessHandle process) {
    return process.info().totalCpuDuration().orElseThrow().toNanos() / 1e9;
  }

  static double cpuSeconds(List<ServerProcess> servers) {
    return servers.stream().mapToDouble(ServerProcess::cpuSeconds).sum();
  }

  InetSocketAddress address() {
    return new InetSocketAddress(InetAddress.getLoopbackAddress(), port);
  }

  /** The CPU time of all the server's threads, in user and kernel mode. */
  public double cpuSeconds() {
    return cpuSeconds(handle());
  }

  ProcessHandle handle() {
    return process.process().toHandle();
  }

  long residentBytes() {
    return process.residentBytes();
  }

  @Override
  public void close() {
    process.kill();
  }
}
