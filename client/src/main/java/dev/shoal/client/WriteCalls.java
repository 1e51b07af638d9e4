package dev.shoal.client;

import com.google.common.util.concurrent.Uninterruptibles;
import com.google.protobuf.MessageLite;
import dev.shoal.client.CallTransport.Caller;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Makes the calls that change the cache. They wait and try again within the write timeout, where
 * that is safe, so that a failover or a restart of the node delays them and does not fail them.
 */
final class WriteCalls {
  /** How long the current node has to answer before the others are asked too. */
  private static final Duration HEDGE_DELAY = Duration.ofSeconds(1);

  private final NodeRoutes routes;
  private final Duration timeout;

  /**
   * Set from when a write has used up its timeout until one succeeds. In a long outage writes then
   * fail after one attempt, and do not each hold their database locks for the whole timeout.
   */
  private volatile boolean inOutage;

  WriteCalls(NodeRoutes routes, Duration timeout) {
    this.routes = routes;
    // A timeout of centuries must not overflow a deadline.
    this.timeout = Collections.min(List.of(timeout, Duration.ofDays(365)));
  }

  boolean isClosed() {
    return routes.isClosed();
  }

  Duration timeout() {
    return timeout;
  }

  /**
   * Makes a call that must not take effect twice, and waits for its answer. It is tried again only
   * while no connection can be made.
   *
   * @throws CacheUnavailableException if the call fails, in which case it may still have taken
   *     effect
   * @throws IllegalStateException if the node answers FAILED_PRECONDITION
   */
  <Q extends MessageLite, R extends MessageLite> R callOnce(
      MethodDescriptor<Q, R> method, Q request, Duration callTimeout) {
    long startNanos = System.nanoTime();
    while (true) {
      CallTransport route = routes.current();
      Duration left = callTimeout.minusNanos(System.nanoTime() - startNanos);
      try {
        R response = route.call(method, request, left, Caller.WAITS).join();
        inOutage = false;
        return response;
      } catch (CompletionException failure) {
        routes.onFailure(route, failure);
        if (!CallFailures.wasNeverSent(failure) || inOutage || routes.isClosed()) {
          throw toException(failure);
        }
        if (timeout.toNanos() - (System.nanoTime() - startNanos)
            < 2 * HedgedCall.RETRY_DELAY_NANOS) {
          inOutage = true;
          throw toException(failure);
        }
        Uninterruptibles.sleepUninterruptibly(HedgedCall.RETRY_DELAY_NANOS, TimeUnit.NANOSECONDS);
      }
    }
  }

  /** Starts one attempt at a call. */
  <Q extends MessageLite, R extends MessageLite> CompletableFuture<R> startOnce(
      MethodDescriptor<Q, R> method, Q request, Duration callTimeout) {
    CallTransport route = routes.current();
    return route
        .call(method, request, callTimeout, Caller.GOES_ON)
        .whenComplete((response, failure) -> {
          if (failure != null) {
            routes.onFailure(route, failure);
          }
        });
  }

  /**
   * Makes a call that may be repeated. The first attempt runs on this thread, and any further ones
   * in the background.
   *
   * @param maxWait the longest that this may block, or null for the write timeout
   * @param onUnused receives each response that comes too late to be the result
   */
  <Q extends MessageLite, R extends MessageLite>
      CompletableFuture<HedgedCall.Answer<R>> callRepeatedly(
          MethodDescriptor<Q, R> method,
          Q request,
          @Nullable Duration maxWait,
          Consumer<R> onUnused) {
    boolean alone = routes.all().size() == 1;
    Duration first =
        Collections.min(
            List.of(timeout, alone ? timeout : HEDGE_DELAY, maxWait == null ? timeout : maxWait));
    long sentNanos = System.nanoTime();
    try {
      R response = routes.current().call(method, request, first, Caller.WAITS).join();
      inOutage = false;
      return CompletableFuture.completedFuture(new HedgedCall.Answer<>(response, sentNanos));
    } catch (CompletionException failure) {
      // A caller that limits its wait has a fallback, so it never waits for the whole timeout.
      boolean retry = !inOutage || maxWait != null;
      long deadlineNanos = sentNanos + timeout.toNanos();
      if (!CallFailures.isTransient(failure)
          || (alone && !retry)
          || deadlineNanos - System.nanoTime() <= 0) {
        return CompletableFuture.failedFuture(failure);
      }
      CompletableFuture<HedgedCall.Answer<R>> result =
          new HedgedCall<>(routes, method, request, onUnused, deadlineNanos, retry).start(0);
      result.whenComplete((answer, last) -> inOutage = last != null);
      return result;
    }
  }

  /** Starts a call that may be repeated, and that asks each node at most once. */
  <Q extends MessageLite, R extends MessageLite>
      CompletableFuture<HedgedCall.Answer<R>> startInBackground(
          MethodDescriptor<Q, R> method, Q request) {
    long deadlineNanos = System.nanoTime() + timeout.toNanos();
    return new HedgedCall<>(routes, method, request, unused -> {}, deadlineNanos, false)
        .start(HEDGE_DELAY.toNanos());
  }

  /** Waits for a result, and throws as {@link #callOnce} does. */
  <T> T await(CompletableFuture<T> result) {
    try {
      return result.join();
    } catch (CompletionException failure) {
      throw toException(failure);
    }
  }

  RuntimeException toException(Throwable failure) {
    String message = CallFailures.describe(routes.own().address(), failure);
    return Status.fromThrowable(failure).getCode() == Status.Code.FAILED_PRECONDITION
        ? new IllegalStateException(message, failure)
        : new CacheUnavailableException(message);
  }
}
