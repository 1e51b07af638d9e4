package dev.shoal.bench.speed;

import dev.shoal.bench.testbed.Commands;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** A process under test. */
public record Server(String name, Process process, int port) implements AutoCloseable {
  /** {@code bench/speed} keeps this process on another CPU. */
  static final List<String> ON_ITS_CORE =
      List.of("taskset", "--cpu-list", System.getProperty("shoal.cpu", "0"));

  private static final Duration PATIENCE = Duration.ofMinutes(2);

  public Server {
    await(name + " to listen", () -> !process.isAlive() || listens(port));
    if (!process.isAlive()) {
      throw new IllegalStateException(name + " ended at once: see its log under bench/target");
    }
  }

  public static int freePort() {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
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
    return Commands.residentBytes(process);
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
