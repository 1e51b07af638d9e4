package dev.shoal.sidecar.proxy;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAdder;

/** Counts the requests in the proxy, so that it can stop when there are none. */
public final class InFlightRequests {
  private static final Duration POLL_INTERVAL = Duration.ofMillis(20);

  private final AtomicInteger inFlight = new AtomicInteger();
  private final LongAdder requests = new LongAdder();
  private final LongAdder refusals = new LongAdder();
  private volatile boolean draining;
  private volatile long quietSinceNanos;

  void began() {
    inFlight.incrementAndGet();
    requests.increment();
  }

  void refused() {
    refusals.increment();
  }

  public long requests() {
    return requests.sum();
  }

  public long refusals() {
    return refusals.sum();
  }

  public int inFlight() {
    return inFlight.get();
  }

  void ended() {
    if (draining) {
      quietSinceNanos = System.nanoTime();
    }
    inFlight.decrementAndGet();
  }

  boolean isDraining() {
    return draining;
  }

  /** Waits until there has been no request for {@code quiet}, but no longer than {@code limit}. */
  void drain(Duration quiet, Duration limit) throws InterruptedException {
    long start = System.nanoTime();
    quietSinceNanos = start;
    draining = true;
    while (System.nanoTime() - start < limit.toNanos()
        && (inFlight.get() > 0 || System.nanoTime() - quietSinceNanos < quiet.toNanos())) {
      Thread.sleep(POLL_INTERVAL);
    }
  }
}
