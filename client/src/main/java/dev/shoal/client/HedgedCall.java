package dev.shoal.client;

import com.google.protobuf.MessageLite;
import dev.shoal.client.CallTransport.Caller;
import io.grpc.MethodDescriptor;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;

/**
 * A call that may safely be repeated, sent through every node at once. The first answer wins, and
 * its node becomes the one that other calls use. The caller may cancel the result.
 */
final class HedgedCall<Q extends MessageLite, R extends MessageLite> {
  static final long RETRY_DELAY_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

  /** A response, and when the attempt that got it was sent. */
  record Answer<R>(R response, long sentNanos) {}

  private final NodeRoutes routes;
  private final MethodDescriptor<Q, R> method;
  private final Q request;
  private final Consumer<R> onUnused;
  private final long deadlineNanos;
  private final boolean retry;
  private final AtomicInteger routesLeft;
  private final CompletableFuture<Answer<R>> result = new CompletableFuture<>();

  /**
   * Prepares the call.
   *
   * @param onUnused receives each response that comes too late to be the result
   * @param retry whether to ask a node again after it has failed, until the deadline
   */
  HedgedCall(
      NodeRoutes routes,
      MethodDescriptor<Q, R> method,
      Q request,
      Consumer<R> onUnused,
      long deadlineNanos,
      boolean retry) {
    this.routes = routes;
    this.method = method;
    this.request = request;
    this.onUnused = onUnused;
    this.deadlineNanos = deadlineNanos;
    this.retry = retry;
    routesLeft = new AtomicInteger(routes.all().size());
  }

  /** Asks the current node now, and the others if no answer has come after the delay. */
  CompletableFuture<Answer<R>> start(long hedgeDelayNanos) {
    CallTransport first = routes.current();
    send(first);
    for (CallTransport other : routes.all()) {
      if (!other.equals(first)) {
        ClientTimer.after(hedgeDelayNanos, () -> send(other));
      }
    }
    return result;
  }

  private void send(CallTransport route) {
    if (result.isDone()) {
      return;
    }
    long sentNanos = System.nanoTime();
    route
        .call(
            method,
            request,
            Duration.ofNanos(Math.max(1, deadlineNanos - sentNanos)),
            Caller.GOES_ON)
        .whenComplete((response, failure) -> {
          if (failure != null) {
            onFailure(route, failure);
          } else if (result.complete(new Answer<>(response, sentNanos))) {
            routes.use(route);
          } else {
            onUnused.accept(response);
          }
        });
  }

  private void onFailure(CallTransport route, Throwable failure) {
    if (retry
        && CallFailures.isTransient(failure)
        && !routes.isClosed()
        && deadlineNanos - System.nanoTime() > 2 * RETRY_DELAY_NANOS) {
      ClientTimer.after(RETRY_DELAY_NANOS, () -> send(route));
    } else if (routesLeft.decrementAndGet() == 0) {
      result.completeExceptionally(failure);
    }
  }
}
