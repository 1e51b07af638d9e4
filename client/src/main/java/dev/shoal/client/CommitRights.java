package dev.shoal.client;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.shoal.cache.v1.BeginWriteRequest;
import dev.shoal.cache.v1.BeginWriteResponse;
import dev.shoal.cache.v1.CacheGrpc;
import dev.shoal.cache.v1.CallContext;
import dev.shoal.cache.v1.EndWriteRequest;
import dev.shoal.cache.v1.LeasedKey;
import dev.shoal.gate.GateProtocol;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Gets a commit the right to go ahead: write leases if they can be had in time, and otherwise what
 * the {@link Safeguard} has in their place.
 */
final class CommitRights {
  private static final long POLL_INTERVAL_NANOS = TimeUnit.MILLISECONDS.toNanos(2);

  /** One of the two is set, unless the commit changes no object. */
  record Right(
      @Nullable GrantedWriteLeases leases, LeaseFallback.@Nullable UnleasedCommit unleased) {
    static final Right NOT_NEEDED = new Right(null, null);

    boolean allowsCommitWithin(long nanos) {
      return (leases == null || leases.isHeldFor(nanos))
          && (unleased == null || unleased.mayCommit());
    }

    /**
     * Stops renewing the leases or holding the gate. {@code inDoubt} says that the commit may yet
     * take effect.
     */
    void stop(boolean inDoubt) {
      if (leases != null) {
        leases.close();
      }
      if (unleased != null) {
        unleased.end(inDoubt);
      }
    }
  }

  private final WriteCalls calls;
  private final @Nullable LeaseFallback fallback;

  /** While commits are going ahead without leases, only a few of them wait to ask for any. */
  private final CircuitBreaker acquireBreaker = new CircuitBreaker(/* failuresToOpen= */ 1);

  /** One commit may end many sets of leases, and must not wait for a silent node with each. */
  private final CircuitBreaker releaseBreaker = new CircuitBreaker(/* failuresToOpen= */ 1);

  CommitRights(WriteCalls calls, @Nullable LeaseFallback fallback) {
    this.calls = calls;
    this.fallback = fallback;
  }

  /** Throws {@link CacheUnavailableException} if the commit must not go ahead. */
  Right acquire(BeginWriteRequest request) {
    if (fallback == null || calls.isClosed()) {
      return leased(request, calls.await(ask(request, null)));
    }
    long startNanos = System.nanoTime();
    Duration maxLeaseWait = fallback.maxLeaseWait();
    boolean asking = !fallback.isReady() || acquireBreaker.allows(startNanos);
    CompletableFuture<HedgedCall.Answer<BeginWriteResponse>> asked =
        asking ? ask(request, maxLeaseWait) : new CompletableFuture<>();
    waitUntil(() -> !asking || asked.isDone(), startNanos + maxLeaseWait.toNanos());
    if (hasSucceeded(asked)) {
      return leased(request, asked.join());
    }
    LeaseFallback.UnleasedCommit unleased = fallback.prepare(request.getKeysList());
    boolean ready =
        waitUntil(
            () -> hasSucceeded(asked) || unleased.mayCommit(),
            System.nanoTime() + GateProtocol.CLOSING_WAIT_NANOS + calls.timeout().toNanos());
    asked.cancel(false);
    if (hasSucceeded(asked)) {
      unleased.end(/* inDoubt= */ false);
      return leased(request, asked.join());
    }
    if (!ready) {
      unleased.end(/* inDoubt= */ false);
      throw new CacheUnavailableException(
          "Neither the cache nor the gate in the database could be reached. Roll back, and try again");
    }
    if (asking) {
      acquireBreaker.onFailure(System.nanoTime());
    }
    return new Right(null, unleased);
  }

  /** Ends leases. It blocks only briefly if commits could do without them. */
  CompletableFuture<?> release(CallContext context, List<LeasedKey> entries) {
    EndWriteRequest request =
        EndWriteRequest.newBuilder().setContext(context).addAllEntries(entries).build();
    if (fallback == null) {
      return calls.callRepeatedly(CacheGrpc.getEndWriteMethod(), request, null, unused -> {});
    }
    if (!releaseBreaker.allows(System.nanoTime())) {
      return calls.startInBackground(CacheGrpc.getEndWriteMethod(), request);
    }
    CompletableFuture<?> ended =
        calls.callRepeatedly(
            CacheGrpc.getEndWriteMethod(), request, LeaseFallback.SHORT_LEASE_WAIT, unused -> {});
    if (hasSucceeded(ended)) {
      releaseBreaker.onSuccess();
    } else {
      releaseBreaker.onFailure(System.nanoTime());
    }
    return ended;
  }

  /** Ends leases under which nothing is committed, without waiting. */
  void abandon(List<LeasedKey> entries) {
    calls.startInBackground(
        CacheGrpc.getEndWriteMethod(), EndWriteRequest.newBuilder().addAllEntries(entries).build());
  }

  private CompletableFuture<HedgedCall.Answer<BeginWriteResponse>> ask(
      BeginWriteRequest request, @Nullable Duration maxLeaseWait) {
    return calls.callRepeatedly(
        CacheGrpc.getBeginWriteMethod(),
        request,
        maxLeaseWait,
        unused -> abandon(GrantedWriteLeases.entriesOf(request, unused)));
  }

  private Right leased(BeginWriteRequest request, HedgedCall.Answer<BeginWriteResponse> granted) {
    if (fallback != null) {
      acquireBreaker.onSuccess();
    }
    return new Right(new GrantedWriteLeases(calls, request, granted), null);
  }

  private static boolean hasSucceeded(CompletableFuture<?> call) {
    return call.isDone() && !call.isCompletedExceptionally();
  }

  private static boolean waitUntil(BooleanSupplier condition, long deadlineNanos) {
    while (!condition.getAsBoolean()) {
      if (System.nanoTime() - deadlineNanos >= 0) {
        return false;
      }
      Uninterruptibles.sleepUninterruptibly(POLL_INTERVAL_NANOS, TimeUnit.NANOSECONDS);
    }
    return true;
  }
}
