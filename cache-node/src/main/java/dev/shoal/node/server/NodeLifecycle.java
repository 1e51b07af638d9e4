package dev.shoal.node.server;

import dev.shoal.node.coherence.CoherentNode;
import dev.shoal.node.membership.IndexedView;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** Decides when a node is ready for clients, and when a node that was told to stop may exit. */
final class NodeLifecycle {
  private static final System.Logger LOG = System.getLogger(NodeLifecycle.class.getName());

  /**
   * A stopping node exits at once if fleet control has been silent for this long, because nobody
   * would drain it.
   */
  private static final long CONTROL_ABSENT_AFTER = TimeUnit.SECONDS.toNanos(5);

  private final CoherentNode node;
  private final Consumer<Boolean> onReadiness;
  private final CountDownLatch mayStop = new CountDownLatch(1);
  private long heardAt = System.nanoTime();
  private int loggedView;
  private boolean hasServed;
  private volatile boolean ready;
  private volatile boolean stopping;

  NodeLifecycle(CoherentNode node, Consumer<Boolean> onReadiness) {
    this.node = node;
    this.onReadiness = onReadiness;
  }

  /**
   * Records that orders have arrived. Like {@link #tick}, it must be called on the control loop.
   */
  void heardFromControl() {
    heardAt = System.nanoTime();
  }

  void tick() {
    IndexedView roster = node.roster();
    if (roster.number() != loggedView) {
      loggedView = roster.number();
      LOG.log(Level.INFO, "view " + loggedView + ": " + describe(roster));
    }
    // A member that loses its majority stays ready. That can happen to every pod at once, and their
    // applications can still serve from the database.
    hasServed = hasServed || (roster.isMember() && node.status().getServing());

    if (ready != (hasServed && roster.isActive() && !stopping)) {
      ready = !ready;
      onReadiness.accept(ready);
    }
    boolean abandoned = System.nanoTime() - heardAt > CONTROL_ABSENT_AFTER;
    if (stopping && (!roster.isMember() || roster.isDrained() || abandoned)) {
      mayStop.countDown();
    }
  }

  boolean isReady() {
    return ready;
  }

  boolean isStopping() {
    return stopping;
  }

  /**
   * Asks fleet control for a drain. It waits until the drain has ended, fleet control has gone
   * silent, or the timeout has passed.
   */
  void drain(Duration timeout) throws InterruptedException {
    stopping = true;
    if (!mayStop.await(timeout.toNanos(), TimeUnit.NANOSECONDS)) {
      LOG.log(Level.WARNING, "stopping before the drain has ended");
    }
  }

  private static String describe(IndexedView roster) {
    String role =
        !roster.isMember()
            ? "no member"
            : roster.isActive() ? "active" : roster.isDrained() ? "drained" : "draining";
    return roster.active().size() + " active, and this node is " + role;
  }
}
