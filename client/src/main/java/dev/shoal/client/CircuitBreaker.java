package dev.shoal.client;

import java.time.Duration;

/**
 * A circuit breaker, which keeps every read from waiting out its timeout while the cache is
 * unreachable. It opens after some failures in a row, and then lets one call through every 500 ms
 * until one succeeds.
 */
final class CircuitBreaker {

  private static final long PROBE_INTERVAL_NANOS = Duration.ofMillis(500).toNanos();

  private final int failuresToOpen;
  private int failures;
  private long lastTriedNanos;

  CircuitBreaker(int failuresToOpen) {
    this.failuresToOpen = failuresToOpen;
  }

  synchronized boolean allows(long nowNanos) {
    if (failures < failuresToOpen) {
      return true;
    }
    if (nowNanos - lastTriedNanos < PROBE_INTERVAL_NANOS) {
      return false;
    }
    lastTriedNanos = nowNanos;
    return true;
  }

  /** Returns whether this closed the breaker. */
  synchronized boolean onSuccess() {
    boolean wasOpen = failures == failuresToOpen;
    failures = 0;
    return wasOpen;
  }

  /** Returns whether this opened the breaker. */
  synchronized boolean onFailure(long nowNanos) {
    lastTriedNanos = nowNanos;
    return failures < failuresToOpen && ++failures == failuresToOpen;
  }
}
