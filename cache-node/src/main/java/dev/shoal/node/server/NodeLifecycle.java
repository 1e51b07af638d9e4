package dev.shoal.node.server;

import dev.shoal.node.coherence.CoherentNode;
import dev.shoal.node.membership.IndexedView;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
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
  private static final long CONTROL_SILENCE_TIMEOUT_NANOS = TimeUnit.SECONDS.toNanos(5);

  private final CoherentNode node;
  private final Consumer<Boolean> onReadiness;
  private final CompletableFuture<?> warmUp;
  private final CountDownLatch mayStop = new CountDownLatch(1);
  private long heardAtNanos = System.nanoTime();
  private int loggedView;
  private boolean hasServed;
  private volatile boolean ready;
  private volatile boolean stopping;

  NodeLifecycle(CoherentNode node, Consumer<Boolean> onReadiness, CompletableFuture<?> warmUp) {
    this.warmUp = warmUp;
    this.node = node;
    this.onReadiness = onReadiness;
  }

  /**
   * Records that orders have arrived. Like {@link #tick}, it must be called on the control loop.
   */
  void heardFromControl() {
    heardAtNanos = System.nanoTime();
  }

  void tick() {
    IndexedView view = node.view();
    if (view.number() != loggedView) {
      loggedView = view.number();
      LOG.log(Level.INFO, "view " + loggedView + ": " + describe(view));
    }
    // A member that loses its majority stays ready. That can happen to every pod at once, and their
    // applications can still serve from the database.
    hasServed = hasServed || (view.isMember() && node.status().getServing());

    if (ready != (hasServed && view.isActive() && !stopping)) {
      ready = !ready;
      onReadiness.accept(ready);
    }
    boolean abandoned = System.nanoTime() - heardAtNanos > CONTROL_SILENCE_TIMEOUT_NANOS;
    if (stopping && (!view.isMember() || view.isDrained() || abandoned)) {
      mayStop.countDown();
    }
  }

  boolean isReady() {
    return ready;
  }

  boolean isWarmingUp() {
    return !warmUp.isDone();
  }

  boolean isStopping() {
    return stopping;
  }

  void askToBeDrained() {
    stopping = true;
  }

  /** Waits until the drain has ended, fleet control has gone silent, or the timeout has passed. */
  void awaitDrain(Duration timeout) throws InterruptedException {
    if (!mayStop.await(timeout.toNanos(), TimeUnit.NANOSECONDS)) {
      LOG.log(Level.WARNING, "stopping before the drain has ended");
    }
  }

  private static String describe(IndexedView view) {
    String role =
        !view.isMember()
            ? "no member"
            : view.isActive() ? "active" : view.isDrained() ? "drained" : "draining";
    return view.active().size() + " active, and this node is " + role;
  }
}
