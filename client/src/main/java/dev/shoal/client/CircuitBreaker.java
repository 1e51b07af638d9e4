package dev.shoal.client;

import java.time.Duration;

/** Stops reads from each waiting out their timeout on a cache that is away. */
final class CircuitBreaker {
  private static final int FAILURES_TO_OPEN = 3;
  private static final long NANOS_BETWEEN_PROBES = Duration.ofMillis(500).toNanos();

  private int failures;
  private long lastTried;

  synchronized boolean allows(long now) {
    if (failures < FAILURES_TO_OPEN) {
      return true;
    }
    if (now - lastTried < NANOS_BETWEEN_PROBES) {
      return false;
    }
    lastTried = now;
    return true;
  }

  /** Returns whether this closed the breaker. */
  synchronized boolean onSuccess() {
    boolean wasOpen = failures == FAILURES_TO_OPEN;
    failures = 0;
    return wasOpen;
  }

  /** Returns whether this opened the breaker. */
  synchronized boolean onFailure(long now) {
    lastTried = now;
    return failures < FAILURES_TO_OPEN && ++failures == FAILURES_TO_OPEN;
  }
}
