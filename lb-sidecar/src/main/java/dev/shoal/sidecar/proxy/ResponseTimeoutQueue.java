package dev.shoal.sidecar.proxy;

import java.time.Duration;
import java.util.LinkedHashMap;

/**
 * One event loop's exchanges that wait for an answer. All may wait equally long, so they are due in
 * the order in which they came, and one slow timer serves in place of a timer for each.
 */
final class ResponseTimeoutQueue {
  static final Duration PRECISION = Duration.ofMillis(100);

  /** An exchange. */
  interface Waiter {
    void onTimeout();
  }

  private final long timeoutNanos;
  private final LinkedHashMap<Waiter, Long> started = new LinkedHashMap<>();

  ResponseTimeoutQueue(Duration timeout) {
    timeoutNanos = timeout.toNanos();
  }

  void start(Waiter waiter, long now) {
    started.putLast(waiter, now);
  }

  void cancel(Waiter waiter) {
    started.remove(waiter);
  }

  void expire(long now) {
    while (!started.isEmpty() && now - started.firstEntry().getValue() >= timeoutNanos) {
      started.pollFirstEntry().getKey().onTimeout();
    }
  }
}
