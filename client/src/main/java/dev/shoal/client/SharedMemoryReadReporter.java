package dev.shoal.client;

import dev.shoal.local.v1.SharedMemoryGrpc;
import dev.shoal.local.v1.SharedReads;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.LongAdder;

/**
 * Tells the node, ten times a second, what this client has read from shared memory, which the node
 * cannot see for itself. A report has the exact count of keys, and a random sample of whole calls
 * that fits a budget. A report that is lost costs only some accuracy in eviction and plans.
 */
final class SharedMemoryReadReporter {
  /**
   * The size of one report's sample, counted in keys. A call also counts as one key, and so do
   * every eight characters of its request type.
   */
  private static final int SAMPLE_BUDGET_KEYS = 8192;

  private static final long REPORT_INTERVAL_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

  private final FleetConnection connection;
  private final LongAdder keys = new LongAdder();
  private final AtomicBoolean scheduled = new AtomicBoolean();
  private volatile double samplingRate = 1;
  private SharedReads.Builder report = SharedReads.newBuilder();
  private long keysReported;
  private long keysSampled;
  private long budgetSpent;

  SharedMemoryReadReporter(FleetConnection connection) {
    this.connection = connection;
  }

  /** Records a lookup in which every key was found. */
  void add(SharedMemoryLookup lookup, String requestType) {
    keys.add(lookup.count());
    if (ThreadLocalRandom.current().nextDouble() < samplingRate) {
      sample(lookup, requestType);
    }
    if (!scheduled.get() && scheduled.compareAndSet(false, true)) {
      ClientTimer.after(REPORT_INTERVAL_NANOS, this::send);
    }
  }

  void send() {
    scheduled.set(false);
    SharedReads taken = take();
    if (taken.getKeys() > 0) {
      connection.callBestEffort(SharedMemoryGrpc.getReportMethod(), taken);
    }
  }

  private synchronized void sample(SharedMemoryLookup lookup, String requestType) {
    if (budgetSpent < SAMPLE_BUDGET_KEYS) {
      report.addCalls(lookup.asCall(requestType));
      keysSampled += lookup.count();
      budgetSpent += lookup.count() + 1 + requestType.length() / Long.BYTES;
    }
  }

  private synchronized SharedReads take() {
    long read = keys.sum() - keysReported;
    keysReported += read;
    double costOfAll = keysSampled == 0 ? read : (double) read * budgetSpent / keysSampled;
    samplingRate = Math.min(1, 0.8 * SAMPLE_BUDGET_KEYS / Math.max(1, costOfAll));
    SharedReads taken = report.setKeys(read).build();
    report = SharedReads.newBuilder();
    keysSampled = 0;
    budgetSpent = 0;
    return taken;
  }
}
