package dev.shoal.node.eviction;

import java.util.concurrent.atomic.AtomicLong;

/**
 * A clock that runs as copies fill the node and push each other out. Ages are thus in proportion to
 * how long a copy lasts here, whatever the node's size and traffic, and reads only look at it. For
 * any thread.
 */
final class EvictionClock {
  /** The ticks in which as many copies are evicted as the node has room for. */
  static final int TICKS = 256;

  private static final int FRACTION_BITS = 32;
  private static final int LEAST_ITEMS = 32;

  /** Room that has been left is refilled without time passing, up to so many ticks' worth. */
  private static final long MOST_VACANT = 16L << FRACTION_BITS;

  private final AtomicLong progress = new AtomicLong();
  private final AtomicLong vacant = new AtomicLong();
  private volatile long step;
  private volatile int now;

  void fit(long items) {
    step = ((long) TICKS << FRACTION_BITS) / Math.max(LEAST_ITEMS, items);
  }

  int now() {
    return now;
  }

  void arrived() {
    if (vacant.get() > 0) {
      vacant.addAndGet(-step);
    } else {
      advance();
    }
  }

  void departed(boolean evicted) {
    if (vacant.get() < MOST_VACANT) {
      vacant.addAndGet(step);
    }
    if (evicted) {
      advance();
    }
  }

  private void advance() {
    int reached = (int) (progress.addAndGet(step) >>> FRACTION_BITS);
    if (reached - now > 0) {
      moveTo(reached);
    }
  }

  private synchronized void moveTo(int reached) {
    now = reached - now > 0 ? reached : now;
  }
}
