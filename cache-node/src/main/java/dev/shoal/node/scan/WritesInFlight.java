package dev.shoal.node.scan;

import it.unimi.dsi.fastutil.longs.LongLinkedOpenHashSet;
import java.util.ArrayDeque;

/**
 * The writes that one partition has sent to homes and not yet finished. During an overwrite no node
 * holds the key: the old copies are gone before the writer installs the new one. A scan therefore
 * waits for these writes. Only the partition's executor may use this.
 */
public final class WritesInFlight {
  private record Waiter(long lastTicket, Runnable action) {}

  private final LongLinkedOpenHashSet open = new LongLinkedOpenHashSet();
  private final ArrayDeque<Waiter> waiters = new ArrayDeque<>();
  private long lastTicket;

  /** Returns the ticket with which the write must be ended. */
  public long begin() {
    open.add(++lastTicket);
    return lastTicket;
  }

  public void end(long ticket) {
    open.remove(ticket);
    runDueActions();
  }

  /** Runs the action once the writes that have begun so far have ended. */
  void afterPresentWrites(Runnable action) {
    waiters.add(new Waiter(lastTicket, action));
    runDueActions();
  }

  private void runDueActions() {
    while (!waiters.isEmpty()
        && (open.isEmpty() || open.firstLong() > waiters.getFirst().lastTicket())) {
      waiters.removeFirst().action().run();
    }
  }
}
