package dev.shoal.node.eviction;

import java.util.concurrent.atomic.AtomicLong;

/**
 * A logical clock that advances as copies arrive and are evicted. An age in its ticks is thus
 * relative to how long a copy survives on this node, whatever the node's size and traffic. Reads
 * never advance the clock, so they do not contend on it. Any thread may use it.
 */
final class EvictionClock {
  /**
   * The ticks in one turnover, which is the time in which the node's content is replaced once.
   * While the node is still filling, arrivals advance the clock at the same pace.
   */
  static final int TICKS_PER_TURNOVER = 256;

  private static final int FRACTION_BITS = 32;
  private static final int MIN_ITEMS = 32;

  /**
   * An arrival that fills room which a removed copy left does not advance the clock. At most this
   * many ticks' worth of such room is remembered.
   */
  private static final long MAX_VACANT = 16L << FRACTION_BITS;

  private final AtomicLong progress = new AtomicLong();
  private final AtomicLong vacantRoom = new AtomicLong();
  private volatile long step;
  private volatile int now;

  void fit(long items) {
    step = ((long) TICKS_PER_TURNOVER << FRACTION_BITS) / Math.max(MIN_ITEMS, items);
  }

  int now() {
    return now;
  }

  void arrived() {
    if (vacantRoom.get() > 0) {
      vacantRoom.addAndGet(-step);
    } else {
      advance();
    }
  }

  void departed(boolean evicted) {
    if (vacantRoom.get() < MAX_VACANT) {
      vacantRoom.addAndGet(step);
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
