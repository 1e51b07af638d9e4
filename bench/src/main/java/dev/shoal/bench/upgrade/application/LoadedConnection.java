package dev.shoal.bench.upgrade.application;

import dev.shoal.bench.upgrade.application.TrafficCounts.Counter;
import dev.shoal.client.Shoal;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;

/** A client's connection to one node or sidecar, and the thread that keeps calling through it. */
final class LoadedConnection {
  /** Leaves most of a small machine's CPU to the nodes. */
  private static final Duration THINK_TIME = Duration.ofMillis(4);

  /** Longer than the client's default, so that a busy machine does not pass for a failed call. */
  private static final Duration READ_TIMEOUT = Duration.ofSeconds(10);

  private final CountingRelay relay;
  private final Shoal shoal;
  private final Thread caller;
  private volatile boolean stopping;

  LoadedConnection(int port, SourceOfTruth truth, LiveCounters counters, boolean snapshotMode)
      throws IOException {
    relay = new CountingRelay(port, bytes -> counters.add(Counter.RECEIVED_BYTES, bytes));
    shoal = Shoal.builder().address(relay.address()).readTimeout(READ_TIMEOUT).connect();
    CheckedOperations operations = new CheckedOperations(shoal, truth, counters, snapshotMode);
    caller = Thread.ofPlatform().daemon().start(() -> callUntilStopped(operations));
  }

  /** Lets the call in progress finish, and then disconnects. */
  void stop() throws IOException, InterruptedException {
    stopping = true;
    caller.join();
    shoal.close();
    relay.close();
  }

  private void callUntilStopped(CheckedOperations operations) {
    while (!stopping) {
      operations.runOne();
      LockSupport.parkNanos(THINK_TIME.toNanos());
    }
  }
}
