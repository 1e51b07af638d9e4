package dev.shoal.frontend.warmup;

import com.google.common.io.Closer;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.lang.management.CompilationMXBean;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/**
 * Repeats a round of made-up traffic until the JVM's compilers have gone quiet or the time is up. A
 * new JVM otherwise spends its first minute of real traffic in the interpreter, at a hundredth of
 * its speed.
 */
public final class JitWarmUp {
  public static final int DEFAULT_MAX_SECONDS = 6;

  private static final System.Logger LOG = System.getLogger(JitWarmUp.class.getName());
  private static final long WINDOW_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

  /** The compilers count as quiet once they work for less than this share of a window. */
  private static final double QUIET_SHARE = 0.25;

  /**
   * The optimizing compiler takes up a method only after thousands of calls, so a silence before
   * this many rounds means nothing.
   */
  private static final int MIN_ROUNDS = 400;

  /** Made-up traffic. A round makes about a hundred calls, and waits for their answers. */
  @FunctionalInterface
  public interface Traffic {
    void round() throws IOException;
  }

  /**
   * Starts the servers that the traffic goes to. They are not the program's real servers, so no
   * data or metric is touched.
   */
  @FunctionalInterface
  public interface Setup {
    /** Registers with {@code opened} everything that has to be closed afterwards. */
    Traffic open(Closer opened) throws IOException;
  }

  private JitWarmUp() {}

  /**
   * Runs a warm-up on a thread of its own. The future completes when it has ended or the time is
   * up, and never fails, as a program also works cold. Cancelling it ends the warm-up.
   */
  public static CompletableFuture<?> start(Duration limit, Setup setup) {
    if (limit.isZero()) {
      return CompletableFuture.completedFuture(true);
    }
    CompletableFuture<Boolean> ended =
        new CompletableFuture<Boolean>()
            .completeOnTimeout(false, limit.toNanos(), TimeUnit.NANOSECONDS);
    Thread.ofPlatform().daemon().name("warm-up").start(() -> run(setup, ended));
    return ended;
  }

  private static void run(Setup setup, CompletableFuture<Boolean> ended) {
    long start = System.nanoTime();
    try (Closer opened = Closer.create()) {
      int rounds = repeatUntilQuiet(setup.open(opened), ended);
      LOG.log(
          Level.INFO,
          "warmed up for %.1f s, in %d rounds"
              .formatted((System.nanoTime() - start) / 1e9, rounds));
    } catch (IOException | RuntimeException failure) {
      LOG.log(Level.WARNING, "the warm-up failed, so the first requests will be slow", failure);
    } finally {
      ended.complete(true);
    }
  }

  private static int repeatUntilQuiet(Traffic traffic, CompletableFuture<Boolean> ended)
      throws IOException {
    CompilationMXBean compilers = ManagementFactory.getCompilationMXBean();
    int rounds = 0;
    boolean quiet = compilers == null || !compilers.isCompilationTimeMonitoringSupported();
    while (!quiet && !ended.isDone()) {
      long start = System.nanoTime();
      long compiledMillis = compilers.getTotalCompilationTime();
      boolean calledEnough = rounds >= MIN_ROUNDS;
      for (; System.nanoTime() - start < WINDOW_NANOS && !ended.isDone(); rounds++) {
        traffic.round();
        if (rounds >= MIN_ROUNDS) {
          // From here on the compilers need the CPU more than they need further calls.
          LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(2));
        }
      }
      long compilingNanos =
          TimeUnit.MILLISECONDS.toNanos(compilers.getTotalCompilationTime() - compiledMillis);
      quiet = calledEnough && compilingNanos < QUIET_SHARE * (System.nanoTime() - start);
    }
    return rounds;
  }
}
