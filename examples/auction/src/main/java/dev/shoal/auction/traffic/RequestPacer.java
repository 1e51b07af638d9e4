package dev.shoal.auction.traffic;

import java.time.Duration;
import java.util.OptionalLong;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;

/** Says when each request is due, for all visitors together, until the time is up. */
public final class RequestPacer {
  private final long start = System.nanoTime();
  private final long durationNanos;
  private final double perSecond;
  private final AtomicLong turns = new AtomicLong();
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
    return Duration.ofNanos(System.nanoTime() - start);
  }

  /**
   * Waits for the next turn, and returns when it was due. Latency counts from then, so that a site
   * that falls behind cannot hide it.
   */
  OptionalLong awaitTurn() throws InterruptedException {
    long now = System.nanoTime() - start;
    long due = perSecond == 0 ? now : (long) (turns.getAndIncrement() * 1e9 / perSecond);
    boolean over =
        Math.max(now, due) >= durationNanos || stopped.await(due - now, TimeUnit.NANOSECONDS);
    return over ? OptionalLong.empty() : OptionalLong.of(start + due);
  }
}
