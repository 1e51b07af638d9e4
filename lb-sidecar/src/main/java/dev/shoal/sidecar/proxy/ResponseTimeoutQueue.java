package dev.shoal.sidecar.proxy;

import java.time.Duration;
import java.util.LinkedHashMap;

/**
 * Times out one event loop's exchanges that wait for a response. All have the same timeout, so they
 * expire in the order in which they started, and one periodic timer serves in place of a timer for
 * each.
 */
final class ResponseTimeoutQueue {
  static final Duration PRECISION = Duration.ofMillis(100);

  /** An exchange that waits for a response. */
  interface Waiter {
    void onTimeout();
  }

  private final long timeoutNanos;
  private final LinkedHashMap<Waiter, Long> startNanos = new LinkedHashMap<>();

  ResponseTimeoutQueue(Duration timeout) {
    timeoutNanos = timeout.toNanos();
  }

  void start(Waiter waiter, long nowNanos) {
    startNanos.putLast(waiter, nowNanos);
  }

  void cancel(Waiter waiter) {
    startNanos.remove(waiter);
  }

  void expire(long nowNanos) {
    while (!startNanos.isEmpty() && nowNanos - startNanos.firstEntry().getValue() >= timeoutNanos) {
      startNanos.pollFirstEntry().getKey().onTimeout();
    }
  }
}
