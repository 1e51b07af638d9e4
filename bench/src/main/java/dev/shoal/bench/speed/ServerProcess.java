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

/** A process under test. */
public record ServerProcess(String name, ChildProcess process, int port) implements AutoCloseable {
  /** {@code bench/speed} keeps this process on another CPU. */
  static final List<String> ON_ITS_CORE =
      List.of("taskset", "--cpu-list", System.getProperty("shoal.cpu", "0"));

  private static final Duration PATIENCE = Duration.ofMinutes(2);
  private static final ChildProcesses RIVALS = ChildProcesses.open(BenchEnvironment::logFile);

  public ServerProcess {
    process.awaitListening(port);
  }

  /** Starts a server other than Shoal, and waits until it listens on {@code port}. */
  static ServerProcess startRival(String name, List<String> command, int port) {
    return new ServerProcess(name, RIVALS.start(name.toLowerCase(Locale.ROOT), command), port);
  }

  static void await(String what, BooleanSupplier condition) {
    Polling.await(what, PATIENCE, condition);
  }

  static double cpuSeconds(ProcessHandle process) {
    return process.info().totalCpuDuration().orElseThrow().toNanos() / 1e9;
  }

  InetSocketAddress address() {
    return new InetSocketAddress(InetAddress.getLoopbackAddress(), port);
  }

  /** Of all its threads, in the kernel too. */
  public double cpuSeconds() {
    return cpuSeconds(process.process().toHandle());
  }

  long residentBytes() {
    return process.residentBytes();
  }

  @Override
  public void close() {
    process.kill();
  }
}
