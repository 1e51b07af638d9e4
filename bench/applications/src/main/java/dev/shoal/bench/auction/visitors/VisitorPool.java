package dev.shoal.bench.auction.visitors;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.LongAdder;
import org.HdrHistogram.Histogram;
import org.HdrHistogram.Recorder;
import org.jspecify.annotations.Nullable;

/**
 * A closed-loop load: each visitor asks again as soon as it is answered. The visitors' connections
 * are spread evenly over the pods, as a Kubernetes Service spreads them. Their interests and their
 * bids carry over from one {@link #start} to the next.
 */
public final class VisitorPool {
  /**
   * What the visitors have seen. A stale read is a price below a bid that had already been
   * accepted.
   */
  public record VisitStatistics(
      long requests, long failures, double p50Millis, double p99Millis, long staleReads) {}

  private final Recorder nanos = new Recorder(2);
  private final LongAdder failures = new LongAdder();
  private final LongAdder stale = new LongAdder();
  private final AcceptedBids prices = new AcceptedBids();
  private final SplittableRandom seeds = new SplittableRandom(0);
  private final List<Thread> threads = new ArrayList<>();
  private final List<InetSocketAddress> pods;
  private final int visitors;
  private final DriftingInterests drift;
  private volatile boolean stopping;
  private volatile @Nullable Exception failure;

  public VisitorPool(List<InetSocketAddress> pods, int visitors, int breadth) {
    this.pods = pods;
    this.visitors = visitors;
    drift = new DriftingInterests(breadth);
  }

  public void start() {
    stopping = false;
    for (int i = 0; i < visitors; i++) {
      InetSocketAddress pod = pods.get(i % pods.size());
      SplittableRandom random = seeds.split();
      threads.add(Thread.ofPlatform().daemon().start(() -> visitUntilStopped(pod, random)));
    }
  }

  /** Returns once every visitor has had its last answer. */
  public void stop() throws InterruptedException {
    stopping = true;
    for (Thread thread : threads) {
      thread.join();
    }
    threads.clear();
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

  void answered(long tookNanos) {
    nanos.recordValue(tookNanos);
  }

  void sawFailure() {
    failures.increment();
  }

  void sawStale() {
    stale.increment();
  }

  private void visitUntilStopped(InetSocketAddress pod, SplittableRandom random) {
    try (MinimalHttpClient http = new MinimalHttpClient(pod)) {
      DriftingVisitor visitor = new DriftingVisitor(http, drift, prices, random, this);
      while (!stopping) {
        visitor.visit();
      }
    } catch (IOException | RuntimeException failed) {
      failure = failed;
    }
  }
}
