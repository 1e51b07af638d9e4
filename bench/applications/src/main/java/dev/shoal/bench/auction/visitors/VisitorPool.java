package dev.shoal.bench.auction.visitors;

import java.io.IOException;
import java.util.SplittableRandom;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.LongAdder;
import org.HdrHistogram.Histogram;
import org.HdrHistogram.Recorder;
import org.jspecify.annotations.Nullable;

/**
 * A closed-loop load: each visitor asks again as soon as it is answered, until the pool is closed.
 */
public final class VisitorPool implements AutoCloseable {
  /**
   * What the visitors have seen. A stale read is a price below a bid that had already been
   * accepted.
   */
  public record VisitStatistics(
      long requests, long failures, double p50Millis, double p99Millis, long staleReads) {
    public VisitStatistics withStaleReads(long count) {
      return new VisitStatistics(requests, failures, p50Millis, p99Millis, count);
    }
  }

  private final Recorder nanos = new Recorder(2);
  private final LongAdder failures = new LongAdder();
  private final LongAdder stale = new LongAdder();
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private volatile boolean closed;
  private volatile @Nullable Exception failure;

  public VisitorPool(int port, int visitors, int breadth) {
    DriftingInterests drift = new DriftingInterests(breadth);
    AcceptedBids prices = new AcceptedBids();
    for (int i = 0; i < visitors; i++) {
      SplittableRandom random = new SplittableRandom(i);
      threads.execute(() -> {
        try (MinimalHttpClient http = new MinimalHttpClient(port)) {
          DriftingVisitor visitor = new DriftingVisitor(http, drift, prices, random, this);
          while (!closed) {
            visitor.visit();
          }
        } catch (IOException | RuntimeException failed) {
          failure = failed;
        }
      });
    }
  }

  /** Returns the figures since the last call. Throws if a request got no answer. */
  public VisitStatistics takeStatistics() throws IOException {
    if (failure != null) {
      throw new IOException("A request failed: " + failure, failure);
    }
    Histogram taken = nanos.getIntervalHistogram();
    return new VisitStatistics(
        taken.getTotalCount(),
        failures.sumThenReset(),
        taken.getValueAtPercentile(50) / 1e6,
        taken.getValueAtPercentile(99) / 1e6,
        stale.sumThenReset());
  }

  @Override
  public void close() {
    closed = true;
    threads.close();
  }

  void answered(long tookNanos) {
    nanos.recordValue(tookNanos);
  }

  void sawFailure() {
    failures.increment();
  }

  void sawStale() {
    stale.increment();
  }
}
