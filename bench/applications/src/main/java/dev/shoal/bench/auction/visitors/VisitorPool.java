package dev.shoal.bench.auction.visitors;

import java.io.IOException;
import java.util.SplittableRandom;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.LongAdder;
import org.HdrHistogram.Histogram;
import org.HdrHistogram.Recorder;
import org.jspecify.annotations.Nullable;

/** Visitors who each ask again as soon as they are answered, until the crowd is closed. */
public final class VisitorPool implements AutoCloseable {
  /** What the visitors have met. Stale reads are prices below a bid that had been accepted. */
  public record Tally(
      long requests, long failures, double p50Millis, double p99Millis, long staleReads) {
    public Tally withStaleReads(long count) {
      return new Tally(requests, failures, p50Millis, p99Millis, count);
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
        try (MinimalHttpClient line = new MinimalHttpClient(port)) {
          DriftingVisitor visitor = new DriftingVisitor(line, drift, prices, random, this);
          while (!closed) {
            visitor.visit();
          }
        } catch (IOException | RuntimeException failed) {
          failure = failed;
        }
      });
    }
  }

  /** Since the last call. Throws if a request got no answer. */
  public Tally tally() throws IOException {
    if (failure != null) {
      throw new IOException("A request failed: " + failure, failure);
    }
    Histogram taken = nanos.getIntervalHistogram();
    return new Tally(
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
