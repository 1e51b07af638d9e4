package dev.shoal.client;

import static java.lang.System.Logger.Level.INFO;
import static java.lang.System.Logger.Level.WARNING;

import dev.shoal.cache.v1.CallContext;
import io.grpc.CallOptions;
import io.grpc.ConnectivityState;
import io.grpc.ManagedChannel;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import io.grpc.stub.ClientCalls;
import io.grpc.stub.StreamObserver;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;

/**
 * Makes the client's gRPC calls, each with a deadline. The returned futures complete on the network
 * thread, so code that is chained to them must never block.
 */
final class FleetConnection implements AutoCloseable {
  private static final System.Logger LOG = System.getLogger(Shoal.class.getName());

  private final ManagedChannel channel;
  private final String address;
  private final Duration readTimeout;
  private final Duration writeTimeout;
  private final SharedMemoryReads reads;
  private final CircuitBreaker breaker = new CircuitBreaker();

  FleetConnection(
      ManagedChannel channel,
      String address,
      Duration readTimeout,
      Duration writeTimeout,
      boolean sharedMemory) {
    this.channel = channel;
    this.address = address;
    this.readTimeout = readTimeout;
    this.writeTimeout = writeTimeout;
    reads = new SharedMemoryReads(this, sharedMemory);
  }

  /** Every Get goes through this, so that shared memory is tried before the node is called. */
  SharedMemoryReads reads() {
    return reads;
  }

  /** The context of a call from this thread. */
  static CallContext context() {
    return CallContext.newBuilder().setRequestType(Scope.current().requestType()).build();
  }

  /**
   * Makes a call that a read can do without, guarded by the circuit breaker. The future never
   * fails: it is empty if the call failed or the breaker is open.
   */
  <Q, R> CompletableFuture<Optional<R>> attempt(MethodDescriptor<Q, R> method, Q request) {
    if (!breaker.allows(System.nanoTime())) {
      return CompletableFuture.completedFuture(Optional.empty());
    }
    return call(method, request, readTimeout)
        .handle((response, failure) -> {
          if (failure == null && breaker.onSuccess()) {
            LOG.log(INFO, "The cache at " + address + " is back");
          } else if (failure != null
              && isUnreachable(failure)
              && breaker.onFailure(System.nanoTime())) {
            LOG.log(WARNING, describe(failure) + ". Reads go to their loaders until it is back");
          }
          return Optional.ofNullable(response);
        });
  }

  /** Makes a call whose failure does no harm. It bypasses the circuit breaker. */
  <Q, R> CompletableFuture<R> callBestEffort(MethodDescriptor<Q, R> method, Q request) {
    return call(method, request, readTimeout);
  }

  /**
   * Makes a call and waits for its answer.
   *
   * @throws CacheUnavailableException if the call fails, in which case it may still have taken
   *     effect
   * @throws IllegalStateException if the node answers FAILED_PRECONDITION
   */
  <Q, R> R write(MethodDescriptor<Q, R> method, Q request) {
    return write(method, request, writeTimeout);
  }

  <Q, R> R write(MethodDescriptor<Q, R> method, Q request, Duration timeout) {
    try {
      return call(method, request, timeout).join();
    } catch (CompletionException failure) {
      if (Status.fromThrowable(failure).getCode() == Status.Code.FAILED_PRECONDITION) {
        throw new IllegalStateException(describe(failure), failure);
      }
      throw new CacheUnavailableException(describe(failure));
    }
  }

  <Q, R> CompletableFuture<R> startWrite(MethodDescriptor<Q, R> method, Q request) {
    return call(method, request, writeTimeout);
  }

  @Override
  public void close() {
    reads.close();
    channel.shutdown();
  }

  private <Q, R> CompletableFuture<R> call(
      MethodDescriptor<Q, R> method, Q request, Duration timeout) {
    // gRPC's back-off grows to minutes, which is too long for a node that restarts in seconds.
    if (channel.getState(false) == ConnectivityState.TRANSIENT_FAILURE) {
      channel.resetConnectBackoff();
    }
    CompletableFuture<R> result = new CompletableFuture<>();
    CallOptions options =
        CallOptions.DEFAULT.withDeadlineAfter(timeout.toNanos(), TimeUnit.NANOSECONDS);
    ClientCalls.asyncUnaryCall(channel.newCall(method, options), request, new Completer<>(result));
    return result;
  }

  private static boolean isUnreachable(Throwable failure) {
    Status.Code code = Status.fromThrowable(failure).getCode();
    return code == Status.Code.UNAVAILABLE || code == Status.Code.DEADLINE_EXCEEDED;
  }

  private String describe(Throwable failure) {
    Status status = Status.fromThrowable(failure);
    String detail =
        status.getCause() != null ? status.getCause().getMessage() : status.getDescription();
    return "The cache at " + address + " failed a call with " + status.getCode() + ": " + detail;
  }

  private record Completer<R>(CompletableFuture<R> result) implements StreamObserver<R> {
    @Override
    public void onNext(R response) {
      result.complete(response);
    }

    @Override
    public void onError(Throwable failure) {
      result.completeExceptionally(failure);
    }

    @Override
    public void onCompleted() {
      if (!result.isDone()) {
        onError(Status.INTERNAL.withDescription("the call ended with no answer").asException());
      }
    }
  }
}
