package dev.shoal.operator.reconcile;

import dev.shoal.control.DesiredFleet;
import dev.shoal.control.FleetStatus;
import dev.shoal.operator.FakeApiServer;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;

/** Fleet control that calls no node. It keeps what it is told, and reports what the test says. */
final class FakeControlLoop implements ControlLoop {
  private final AtomicInteger updates = new AtomicInteger();
  private volatile Runnable onChange = () -> {};
  private volatile Optional<DesiredFleet> desired = Optional.empty();
  private volatile Optional<FleetStatus> status = Optional.empty();
  private volatile boolean closed;

  ControlLoop.Factory factory() {
    return (_, _, _, listener) -> {
      onChange = listener;
      return this;
    };
  }

  void report(FleetStatus next) {
    status = Optional.of(next);
    onChange.run();
  }

  /** Returns once the reconciler has run a whole pass that began after this call. */
  void awaitPass() {
    // The pass under way may give the first update, and the third shows that the second pass has
    // ended.
    int target = updates.get() + 3;
    FakeApiServer.await()
        .until(() -> {
          onChange.run();
          return updates.get() >= target;
        });
  }

  DesiredFleet desired() {
    return desired.orElseThrow();
  }

  boolean isClosed() {
    return closed;
  }

  @Override
  public void update(DesiredFleet next) {
    desired = Optional.of(next);
    updates.incrementAndGet();
  }

  @Override
  public Optional<FleetStatus> status() {
    return status;
  }

  @Override
  public void close() {
    closed = true;
  }
}
