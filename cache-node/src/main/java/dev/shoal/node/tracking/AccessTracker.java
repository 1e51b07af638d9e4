package dev.shoal.node.tracking;

import dev.shoal.fleet.v1.Counters;
import dev.shoal.fleet.v1.NodeReport;
import dev.shoal.fleet.v1.Tracking;
import dev.shoal.node.scaling.MissRatioKeySampler;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.DoubleSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Counts every read and write of a node. While the analyzer asks for it, it also samples which
 * request types read which keys. Any thread may use it.
 */
public final class AccessTracker {
  private final LongAdder local = new LongAdder();
  private final LongAdder remote = new LongAdder();
  private final LongAdder missed = new LongAdder();
  private final LongAdder writes = new LongAdder();
  private final LongAdder extraCopies = new LongAdder();
  private final MissRatioKeySampler missRatioSampler = new MissRatioKeySampler();
  private final DoubleSupplier random;
  private volatile @Nullable AccessSampleBuffer sample;
  private int budget;
  private boolean focused;

  public AccessTracker() {
    this(() -> ThreadLocalRandom.current().nextDouble());
  }

  /**
   * Makes a tracker that draws from the given numbers, from 0 to 1, so that a simulation can
   * repeat.
   */
  public AccessTracker(DoubleSupplier random) {
    this.random = random;
  }

  public void read(CallReadSet call) {
    count(local, call.local());
    count(remote, call.remote());
    count(missed, call.count() - call.local() - call.remote());
    sample(call, 1);
  }

  /** Counts reads that a client made from shared memory. */
  public void readShared(long keys) {
    local.add(keys);
  }

  /**
   * Offers a call to the samplers without adding it to the counters. The call stands for {@code
   * weight} calls like it.
   */
  public void sample(CallReadSet call, double weight) {
    for (int i = 0; i < call.count(); i++) {
      missRatioSampler.read(call.hash(i));
    }
    AccessSampleBuffer current = sample;
    if (current != null
        && current.offer(
            (int) (call.count() * weight),
            random.getAsDouble() * current.thinningOf(call) / weight)) {
      current.addRead(call);
    }
  }

  /** Records a write that replaced or deleted the given number of copies. */
  public void wrote(long hash, int copies) {
    writes.increment();
    extraCopies.add(Math.max(0, copies - 1));
    AccessSampleBuffer current = sample;
    if (current != null && current.offer(1, random.getAsDouble())) {
      current.addWrite(hash);
    }
  }

  public MissRatioKeySampler missRatioSampler() {
    return missRatioSampler;
  }

  public Counters counters() {
    return Counters.newBuilder()
        .setLocalReads(local.sum())
        .setRemoteReads(remote.sum())
        .setMissedReads(missed.sum())
        .setWrites(writes.sum())
        .setExtraCopiesWritten(extraCopies.sum())
        .build();
  }

  private static void count(LongAdder counter, int keys) {
    if (keys > 0) {
      counter.add(keys);
    }
  }

  /** Starts or stops sampling, and sets its budget, as the analyzer asks. */
  public synchronized void follow(Tracking wanted) {
    int asked = wanted.getBudget();
    budget =
        asked > 0 ? Math.min(asked, AccessSampleBuffer.MAX_BUDGET) : AccessSampleBuffer.MAX_BUDGET;
    focused = wanted.getFocused();
    if (wanted.getFine() != (sample != null)) {
      sample = wanted.getFine() ? new AccessSampleBuffer(1, budget, focused) : null;
    }
  }

  /** Returns the counters and the samples since the last report, and begins a new sample buffer. */
  public synchronized NodeReport.Builder report() {
    NodeReport.Builder report = NodeReport.newBuilder().setCounters(counters()).setSampleWeight(1);
    AccessSampleBuffer taken = sample;
    if (taken != null) {
      sample = new AccessSampleBuffer(taken.fittingRate(), budget, focused);
      taken.writeTo(report);
    }
    return report;
  }
}
