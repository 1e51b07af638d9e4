package dev.shoal.auction.traffic;

import java.time.Duration;
import java.util.OptionalLong;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;

/** Says when each request is due, for all visitors together, until the time is up. */
public final class RequestPacer {
  private final long startNanos = System.nanoTime();
  private final long durationNanos;
  private final double perSecond;
  private final AtomicLong scheduled = new AtomicLong();
  private final CountDownLatch stopped = new CountDownLatch(1);

  /** With a rate of 0, a request is due as soon as a visitor is free. */
  public RequestPacer(Duration duration, double perSecond) {
    this.durationNanos = duration.toNanos();
    this.perSecond = perSecond;
  }

  public void stop() {
    stopped.countDown();
  }

  public Duration elapsed() {
    return Duration.ofNanos(System.nanoTime() - startNanos);
  }

  /**
   * Waits until the next request is due, and returns that time by {@link System#nanoTime}, or
   * nothing once the run is over. Latency is measured from it, so that a site that falls behind
   * cannot hide its delay (coordinated omission).
   */
  OptionalLong awaitNextRequest() throws InterruptedException {
    long now = System.nanoTime() - startNanos;
    long due = perSecond == 0 ? now : (long) (scheduled.getAndIncrement() * 1e9 / perSecond);
    boolean over =
        Math.max(now, due) >= durationNanos || stopped.await(due - now, TimeUnit.NANOSECONDS);
    return over ? OptionalLong.empty() : OptionalLong.of(startNanos + due);
  }
}
