package dev.shoal.node.eviction;

import dev.shoal.fleet.v1.Timing;
import dev.shoal.fleet.v1.Timings;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/**
 * Measures the latency of remote reads, misses and writes, so that the analyzer can weigh them by
 * what they cost in this fleet.
 */
public final class OperationLatencySampler {
  /** Each measurement is capped at this, so that a single stall cannot distort the mean. */
  private static final long MAX_LATENCY_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

  private static final int MISSES_FOLLOWED = 256;

  private static final class Total {
    private final LongAdder count = new LongAdder();
    private final LongAdder nanos = new LongAdder();

    void add(long took) {
      count.increment();
      nanos.add(Math.clamp(took, 0, MAX_LATENCY_NANOS));
    }

    Timing.Builder take() {
      return Timing.newBuilder().setCount(count.sumThenReset()).setNanos(nanos.sumThenReset());
    }
  }

  private record Miss(long keyHash, long askedAt) {}

  private final Total remoteReads = new Total();
  private final Total misses = new Total();
  private final Total plainWrites = new Total();
  private final Total sharedWrites = new Total();
  private final LongAdder extraCopies = new LongAdder();
  private final AtomicReferenceArray<@Nullable Miss> unfilled =
      new AtomicReferenceArray<>(MISSES_FOLLOWED);

  OperationLatencySampler() {}

  public void readRemotely(long nanos) {
    remoteReads.add(nanos);
  }

  /** Starts timing a miss whose caller has been given the fill lease. {@link #filled} ends it. */
  public void missed(long keyHash, long askedAt) {
    unfilled.set(cellOf(keyHash), new Miss(keyHash, askedAt));
  }

  public void filled(long keyHash, long now) {
    Miss miss = unfilled.get(cellOf(keyHash));
    if (miss != null && miss.keyHash() == keyHash) {
      unfilled.set(cellOf(keyHash), null);
      misses.add(now - miss.askedAt());
    }
  }

  /** Records a write that invalidated the given number of copies. */
  public void wrote(int copies, long nanos) {
    if (copies > 1) {
      sharedWrites.add(nanos);
      extraCopies.add(copies - 1L);
    } else {
      plainWrites.add(nanos);
    }
  }

  /** Returns the totals since the last call, and resets them. */
  public Timings take() {
    return Timings.newBuilder()
        .setRemoteReads(remoteReads.take())
        .setMisses(misses.take())
        .setPlainWrites(plainWrites.take())
        .setSharedWrites(sharedWrites.take())
        .setExtraCopies(extraCopies.sumThenReset())
        .build();
  }

  private static int cellOf(long keyHash) {
    return (int) keyHash & (MISSES_FOLLOWED - 1);
  }
}
