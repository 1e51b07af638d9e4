package dev.shoal.node.simulation;

import static dev.shoal.node.simulation.EventQueue.MILLI;
import static dev.shoal.node.simulation.EventQueue.SECOND;

import java.util.HashMap;
import java.util.Map;
import java.util.SplittableRandom;

/** Delivers in order while it is calm. Otherwise it delays, drops, repeats and reorders. */
final class SimulatedNetwork {
  private record Path(String from, String to) {}

  private final EventQueue timeline;
  private final SplittableRandom random;
  private final Map<Path, Long> cutUntil = new HashMap<>();
  private final Map<Path, Long> lastArrival = new HashMap<>();
  private double trouble;

  SimulatedNetwork(EventQueue timeline, SplittableRandom random) {
    this.timeline = timeline;
    this.random = random;
  }

  /** The chance of each kind of mishap, for each message. */
  void setTrouble(double chance) {
    trouble = chance;
  }

  /** Cuts one direction. */
  void cut(String from, String to, long nanos) {
    cutUntil.merge(new Path(from, to), timeline.now() + nanos, Math::max);
  }

  void heal() {
    cutUntil.clear();
    trouble = 0;
  }

  void send(String from, String to, Runnable arrival) {
    Path path = new Path(from, to);
    if (timeline.now() < cutUntil.getOrDefault(path, 0L) || mishap()) {
      return;
    }
    if (mishap()) {
      timeline.after(strayDelay(), arrival);
    }
    if (mishap()) {
      timeline.after(strayDelay(), arrival);
    } else {
      long earliest = timeline.now() + random.nextLong(MILLI / 10, 2 * MILLI);
      timeline.after(lastArrival.merge(path, earliest, Math::max) - timeline.now(), arrival);
    }
  }

  private boolean mishap() {
    return trouble > 0 && random.nextDouble() < trouble;
  }

  private long strayDelay() {
    return random.nextLong(random.nextInt(4) == 0 ? 12 * SECOND : 100 * MILLI);
  }
}
