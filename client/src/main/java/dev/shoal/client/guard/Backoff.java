package dev.shoal.client.guard;

import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** Pauses between the attempts of one operation, for random and growing times, until a deadline. */
public final class Backoff {
  private static final long FIRST_PAUSE_NANOS = TimeUnit.MICROSECONDS.toNanos(200);
  private static final long MAX_PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

  private final long deadlineNanos;
  private long pauseNanos = FIRST_PAUSE_NANOS;

  public Backoff(Duration timeout) {
    deadlineNanos = System.nanoTime() + timeout.toNanos();
  }

  /** Returns false, without a pause, once the time is up or the thread has been interrupted. */
  public boolean pause() {
    if (System.nanoTime() - deadlineNanos >= 0 || Thread.currentThread().isInterrupted()) {
      return false;
    }
    LockSupport.parkNanos(ThreadLocalRandom.current().nextLong(pauseNanos));
    pauseNanos = Math.min(2 * pauseNanos, MAX_PAUSE_NANOS);
    return true;
  }
}
