package dev.shoal.node.holder;

import it.unimi.dsi.fastutil.longs.LongLinkedOpenHashSet;
import java.util.ArrayDeque;
import java.util.Queue;

/** The generations of a partition's open claims, and the actions that wait for them to close. */
final class OpenClaims {
  private record Waiter(long lastGeneration, Runnable action) {}

  private final LongLinkedOpenHashSet open = new LongLinkedOpenHashSet();
  private final Queue<Waiter> waiters = new ArrayDeque<>();

  /** Each generation must be greater than the last. */
  void onOpened(long generation) {
    open.add(generation);
  }

  void onClosed(long generation) {
    open.remove(generation);
    runDueActions();
  }

  /** Runs the action once the claims that are open now have closed. */
  void afterPresentClaims(Runnable action) {
    waiters.add(new Waiter(open.isEmpty() ? 0 : open.lastLong(), action));
    runDueActions();
  }

  private void runDueActions() {
    while (!waiters.isEmpty()
        && (open.isEmpty() || open.firstLong() > waiters.element().lastGeneration())) {
      waiters.remove().action().run();
    }
  }
}
