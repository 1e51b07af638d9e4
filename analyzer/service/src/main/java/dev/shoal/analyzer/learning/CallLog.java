package dev.shoal.analyzer.learning;

import java.util.ArrayList;
import java.util.List;

/** The latest {@link LoggedCall}s, in a ring buffer. */
final class CallLog {
  private static final int CAPACITY = 1 << 16;

  private final List<LoggedCall> ring = new ArrayList<>();
  private long count;

  void add(LoggedCall call) {
    if (ring.size() < CAPACITY) {
      ring.add(call);
    } else {
      ring.set((int) (count % CAPACITY), call);
    }
    count++;
  }

  /** How many calls have ever been added. */
  long count() {
    return count;
  }

  /** The calls that are still kept, oldest first. */
  List<LoggedCall> calls() {
    int oldest = ring.size() < CAPACITY ? 0 : (int) (count % CAPACITY);
    List<LoggedCall> calls = new ArrayList<>(ring.size());
    calls.addAll(ring.subList(oldest, ring.size()));
    calls.addAll(ring.subList(0, oldest));
    return calls;
  }
}
