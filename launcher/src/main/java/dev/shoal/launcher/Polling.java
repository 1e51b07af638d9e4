package dev.shoal.launcher;

import java.time.Duration;
import java.util.function.BooleanSupplier;

/** Waits for a condition that another process makes true. */
public final class Polling {
  private static final Duration INTERVAL = Duration.ofMillis(50);

  private Polling() {}

  /**
   * Returns once the condition holds.
   *
   * @param what completes the message "gave up waiting for"
   * @throws LaunchException if the timeout passes first, or the thread is interrupted
   */
  public static void await(String what, Duration timeout, BooleanSupplier condition) {
    if (!holdsWithin(timeout, condition)) {
      throw new LaunchException("gave up waiting for " + what);
    }
  }

  /** Waits for the condition, and returns false if the timeout passes first. */
  public static boolean holdsWithin(Duration timeout, BooleanSupplier condition) {
    long startNanos = System.nanoTime();
    while (!condition.getAsBoolean()) {
      if (System.nanoTime() - startNanos > timeout.toNanos()) {
        return false;
      }
      try {
        Thread.sleep(INTERVAL);
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw new LaunchException("interrupted");
      }
    }
    return true;
  }
}
