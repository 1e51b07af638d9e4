package dev.shoal.sidecar.proxy;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;

/** Counts the requests in the proxy, so that it can stop when there are none. */
final class Traffic {
  private static final Duration POLL = Duration.ofMillis(20);

  private final AtomicInteger inFlight = new AtomicInteger();
  private volatile boolean draining;
  private volatile long quietSince;

  void began() {
    inFlight.incrementAndGet();
  }

  void ended() {
    if (draining) {
      quietSince = System.nanoTime();
    }
    inFlight.decrementAndGet();
  }

  boolean isDraining() {
    return draining;
  }

  /** Waits until there has been no request for {@code quiet}, but no longer than {@code limit}. */
  void drain(Duration quiet, Duration limit) throws InterruptedException {
    long start = System.nanoTime();
    quietSince = start;
    draining = true;
    while (System.nanoTime() - start < limit.toNanos()
        && (inFlight.get() > 0 || System.nanoTime() - quietSince < quiet.toNanos())) {
      Thread.sleep(POLL);
    }
  }
}
