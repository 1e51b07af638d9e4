package dev.shoal.sidecar.proxy;

import java.time.Duration;
import java.util.LinkedHashMap;

/**
 * One event loop's exchanges that wait for an answer. All may wait equally long, so they are due in
 * the order in which they came, and one slow timer serves in place of a timer for each.
 */
final class Deadlines {
  static final Duration PRECISION = Duration.ofMillis(100);

  private final long timeoutNanos;
  private final LinkedHashMap<Exchange, Long> started = new LinkedHashMap<>();

  Deadlines(Duration timeout) {
    timeoutNanos = timeout.toNanos();
  }

  void start(Exchange exchange, long now) {
    started.putLast(exchange, now);
  }

  void cancel(Exchange exchange) {
    started.remove(exchange);
  }

  void expire(long now) {
    while (!started.isEmpty() && now - started.firstEntry().getValue() >= timeoutNanos) {
      started.pollFirstEntry().getKey().onTimeout();
    }
  }
}
