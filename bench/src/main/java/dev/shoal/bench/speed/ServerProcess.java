package dev.shoal.bench.speed;

import dev.shoal.bench.testbed.SystemCommands;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** A process under test. */
public record ServerProcess(String name, Process process, int port) implements AutoCloseable {
  /** {@code bench/speed} keeps this process on another CPU. */
  static final List<String> ON_ITS_CORE =
      List.of("taskset", "--cpu-list", System.getProperty("shoal.cpu", "0"));

  private static final Duration PATIENCE = Duration.ofMinutes(2);
  private static final Set<Integer> GIVEN_PORTS = new HashSet<>();

  public ServerProcess {
    await(name + " to listen", () -> !process.isAlive() || listens(port));
    if (!process.isAlive()) {
      throw new IllegalStateException(name + " ended at once: see its log under bench/target");
    }
  }

  /** Below the range from which outgoing connections take theirs. */
  public static synchronized int freePort() {
    while (true) {
      int port = ThreadLocalRandom.current().nextInt(20_000, 30_000);
      try (var _ = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
        if (GIVEN_PORTS.add(port)) {
          return port;
        }
      } catch (IOException taken) {
        GIVEN_PORTS.add(port);
      }
    }
  }

  public static void await(String what, BooleanSupplier condition) {
    long start = System.nanoTime();
    while (!condition.getAsBoolean()) {
      if (System.nanoTime() - start > PATIENCE.toNanos()) {
        throw new IllegalStateException("gave up waiting for " + what);
      }
      LockSupport.parkNanos(Duration.ofMillis(50).toNanos());
    }
  }

  static double cpuSeconds(ProcessHandle process) {
    return process.info().totalCpuDuration().orElseThrow().toNanos() / 1e9;
  }

  InetSocketAddress address() {
    return new InetSocketAddress(InetAddress.getLoopbackAddress(), port);
  }

  /** Of all its threads, in the kernel too. */
  public double cpuSeconds() {
    return cpuSeconds(process.toHandle());
  }

  long residentBytes() {
    return SystemCommands.residentBytes(process);
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }

  private static boolean listens(int port) {
    try (var _ = new Socket(InetAddress.getLoopbackAddress(), port)) {
      return true;
    } catch (IOException notYet) {
      return false;
    }
  }
}
