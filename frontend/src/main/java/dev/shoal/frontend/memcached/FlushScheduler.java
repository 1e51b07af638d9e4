package dev.shoal.frontend.memcached;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.shoal.cache.v1.InvalidateRequest;
import dev.shoal.cache.v1.InvalidateResponse;
import dev.shoal.frontend.api.CacheApi;
import io.grpc.Status;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;

/**
 * Empties the fleet, at once or after a delay. As in memcached there is at most one delayed flush,
 * which the next flush replaces. It is kept in this process only.
 */
final class FlushScheduler {
  private static final System.Logger LOG = System.getLogger(FlushScheduler.class.getName());
  private static final Duration RETRY_INTERVAL = Duration.ofSeconds(1);

  private final CacheApi cache;
  private final Function<Duration, CompletableFuture<?>> timer;
  private CompletableFuture<?> pending = completedFuture(true);
  private long replacements;

  /** {@code timer} returns a future that completes after a delay, unless it is cancelled. */
  FlushScheduler(CacheApi cache, Function<Duration, CompletableFuture<?>> timer) {
    this.cache = cache;
    this.timer = timer;
  }

  static CompletableFuture<?> systemTimer(Duration delay) {
    return new CompletableFuture<Boolean>()
        .completeOnTimeout(true, delay.toMillis(), TimeUnit.MILLISECONDS);
  }

  /** The future completes when the fleet is empty, or at once if the flush is delayed. */
  CompletableFuture<?> flushAfter(Duration delay) {
    if (delay.isPositive()) {
      schedule(delay);
      return completedFuture(true);
    }
    replacePending(completedFuture(true));
    return flush();
  }

  private void schedule(Duration delay) {
    CompletableFuture<?> due = timer.apply(delay);
    long number = replacePending(due);
    var _ = due.thenRun(() -> flush().exceptionally(failure -> retry(number, failure)));
  }

  /** No client is left to tell of a failure, so the flush is repeated until another replaces it. */
  private synchronized InvalidateResponse retry(long failed, Throwable failure) {
    LOG.log(
        Level.WARNING,
        "a delayed flush_all failed: " + Status.fromThrowable(failure).getDescription());
    if (replacements == failed) {
      schedule(RETRY_INTERVAL);
    }
    return InvalidateResponse.getDefaultInstance();
  }

  private synchronized long replacePending(CompletableFuture<?> next) {
    pending.cancel(false);
    pending = next;
    return ++replacements;
  }

  private CompletableFuture<InvalidateResponse> flush() {
    return cache.invalidate(InvalidateRequest.newBuilder().setEverything(true).build());
  }
}
