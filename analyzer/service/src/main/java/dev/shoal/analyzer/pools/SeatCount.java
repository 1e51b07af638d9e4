package dev.shoal.analyzer.pools;

import java.util.List;

/**
 * The number of seats that plans are made for, or 0 while they are made for members. It follows the
 * size of the largest pool, but only once a new size has stood for a minute, because a roll-out
 * shrinks one pool and grows another. The first pods must not wait that long for a plan, so growth
 * counts at once until the size has stood for a minute for the first time.
 */
public final class SeatCount {
  static final long SETTLING_MILLIS = 60_000;

  private int seats;
  private int observed;
  private long observedSinceMillis;
  private boolean hasSettled;

  public int seats() {
    return seats;
  }

  public void observe(List<ActivePool> pools, long nowMillis) {
    int largest =
        pools.stream().filter(ActivePool::servesHttp).mapToInt(ActivePool::seats).max().orElse(0);
    if (largest != observed) {
      observed = largest;
      observedSinceMillis = nowMillis;
    }
    if (nowMillis - observedSinceMillis >= SETTLING_MILLIS) {
      seats = largest;
      hasSettled = largest > 0;
    } else if (!hasSettled) {
      seats = Math.max(seats, largest);
    }
  }

  /** Goes on from the plan of an earlier analyzer, which may have stopped during a roll-out. */
  public void resume(int plannedSeats, long nowMillis) {
    seats = plannedSeats;
    observedSinceMillis = nowMillis;
    hasSettled = true;
  }
}
