package dev.shoal.bench.auction;

import dev.shoal.bench.testbed.CpuUsage;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;

/**
 * Limits the CPU of PostgreSQL's backends, by holding the relay in front of them whenever they have
 * used more than their share. A statement thus costs what it really takes, as under a container's
 * CPU limit, and no root is needed.
 */
final class DatabaseCpuLimit implements AutoCloseable {
  private static final Duration INTERVAL = Duration.ofMillis(5);

  private final FutureTask<Boolean> enforcing;
  private volatile boolean closed;

  DatabaseCpuLimit(double cores, List<Long> backends, DelayingRelay relay) {
    enforcing = new FutureTask<>(() -> enforce(new CpuTokenBucket(cores), backends, relay));
    Thread.ofPlatform().daemon().start(enforcing);
  }

  /** Lifts the limit. Throws if it had lapsed, as it does when a backend ends. */
  @Override
  public void close() throws IOException {
    closed = true;
    try {
      enforcing.get();
    } catch (ExecutionException | InterruptedException failure) {
      throw new IOException("The database's CPU limit lapsed: " + failure.getMessage(), failure);
    }
  }

  private boolean enforce(CpuTokenBucket bucket, List<Long> backends, DelayingRelay relay)
      throws IOException, InterruptedException {
    long lastNanos = System.nanoTime();
    long lastUsedNanos = usedNanos(backends);
    while (!closed) {
      Thread.sleep(INTERVAL);
      long nanos = System.nanoTime();
      long usedNanos = usedNanos(backends);
      relay.holdFor(bucket.nanosToWait(nanos - lastNanos, usedNanos - lastUsedNanos));
      lastNanos = nanos;
      lastUsedNanos = usedNanos;
    }
    return true;
  }

  private static long usedNanos(List<Long> backends) throws IOException {
    long sum = 0;
    for (long pid : backends) {
      sum += CpuUsage.nanosOfFirstThread(pid);
    }
    return sum;
  }
}
