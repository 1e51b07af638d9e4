package dev.shoal.client;

import dev.shoal.local.v1.SharedMemoryGrpc;
import dev.shoal.local.v1.SharedReads;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.LongAdder;

/**
 * Tells the node, ten times a second, what was read from its memory: the exact count, and as many
 * whole calls as fit a budget. A report that is lost costs only some accuracy in eviction and
 * plans.
 */
final class SharedMemoryReadReporter {
  /** In keys. A call's request type takes one for every eight characters. */
  private static final int BUDGET = 8192;

  private static final Executor SOON =
      CompletableFuture.delayedExecutor(100, TimeUnit.MILLISECONDS, Runnable::run);

  private final FleetConnection connection;
  private final LongAdder keys = new LongAdder();
  private final AtomicBoolean scheduled = new AtomicBoolean();
  private volatile double rate = 1;
  private SharedReads.Builder report = SharedReads.newBuilder();
  private long keysReported;
  private long keysSampled;
  private long spent;

  SharedMemoryReadReporter(FleetConnection connection) {
    this.connection = connection;
  }

  /** Every key of the glance was found. */
  void add(SharedMemoryLookup glance, String requestType) {
    keys.add(glance.count());
    if (ThreadLocalRandom.current().nextDouble() < rate) {
      sample(glance, requestType);
    }
    if (!scheduled.get() && scheduled.compareAndSet(false, true)) {
      SOON.execute(this::send);
    }
  }

  void send() {
    scheduled.set(false);
    SharedReads taken = take();
    if (taken.getKeys() > 0) {
      connection.tell(SharedMemoryGrpc.getReportMethod(), taken);
    }
  }

  private synchronized void sample(SharedMemoryLookup glance, String requestType) {
    if (spent < BUDGET) {
      report.addCalls(glance.asCall(requestType));
      keysSampled += glance.count();
      spent += glance.count() + 1 + requestType.length() / Long.BYTES;
    }
  }

  private synchronized SharedReads take() {
    long read = keys.sum() - keysReported;
    keysReported += read;
    double costOfAll = keysSampled == 0 ? read : (double) read * spent / keysSampled;
    rate = Math.min(1, 0.8 * BUDGET / Math.max(1, costOfAll));
    SharedReads taken = report.setKeys(read).build();
    report = SharedReads.newBuilder();
    keysSampled = 0;
    spent = 0;
    return taken;
  }
}
