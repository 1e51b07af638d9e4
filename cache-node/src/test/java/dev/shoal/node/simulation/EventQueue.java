package dev.shoal.node.simulation;

import java.time.Duration;
import java.util.PriorityQueue;
import java.util.function.BooleanSupplier;

/**
 * The simulation's queue of future events. It keeps true time, which no simulated machine can read.
 */
final class EventQueue {
  static final long MILLI = 1_000_000;
  static final long SECOND = 1000 * MILLI;

  private record Event(long at, long order, Runnable task) implements Comparable<Event> {
    @Override
    public int compareTo(Event other) {
      return at != other.at ? Long.compare(at, other.at) : Long.compare(order, other.order);
    }
  }

  private final PriorityQueue<Event> events = new PriorityQueue<>();
  private long now;
  private long order;

  long now() {
    return now;
  }

  void after(long nanos, Runnable task) {
    events.add(new Event(now + nanos, order++, task));
  }

  void every(long nanos, BooleanSupplier goOn, Runnable task) {
    after(
        nanos,
        () -> {
          if (goOn.getAsBoolean()) {
            task.run();
            every(nanos, goOn, task);
          }
        });
  }

  void runFor(Duration duration) {
    runUntil(() -> false, duration);
  }

  /** Returns whether the condition came true in time. */
  boolean runUntil(BooleanSupplier condition, Duration limit) {
    long end = now + limit.toNanos();
    while (!condition.getAsBoolean()) {
      if (events.isEmpty() || events.peek().at > end) {
        now = Math.max(now, end);
        return false;
      }
      Event event = events.remove();
      now = Math.max(now + 1, event.at);
      event.task.run();
    }
    return true;
  }
}
