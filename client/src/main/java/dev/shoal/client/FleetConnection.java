package dev.shoal.client;

import static java.lang.System.Logger.Level.INFO;
import static java.lang.System.Logger.Level.WARNING;

import com.google.protobuf.MessageLite;
import dev.shoal.cache.v1.CallContext;
import dev.shoal.client.CallTransport.Caller;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;

/**
 * Makes the client's calls, each with a deadline. The returned futures complete on the network
 * thread, so code that is chained to them must never block.
 */
final class FleetConnection implements AutoCloseable {
  private static final System.Logger LOG = System.getLogger(Shoal.class.getName());

  private final CallTransport transport;
  private final String address;
  private final Duration readTimeout;
  private final Duration writeTimeout;
  private final SharedMemoryReads reads;
  private final CircuitBreaker breaker = new CircuitBreaker();

  FleetConnection(
      CallTransport transport,
      String address,
      Duration readTimeout,
      Duration writeTimeout,
      boolean sharedMemory) {
    this.transport = transport;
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
    return CallContext.newBuilder().setRequestType(Scope.currentRequestType()).build();
  }

  /**
   * Makes a call that a read can do without, guarded by the circuit breaker. The future never
   * fails: it is empty if the call failed or the breaker is open.
   */
  <Q extends MessageLite, R extends MessageLite> CompletableFuture<Optional<R>> attempt(
      MethodDescriptor<Q, R> method, Q request, Caller caller) {
    if (!breaker.allows(System.nanoTime())) {
      return CompletableFuture.completedFuture(Optional.empty());
    }
    return transport
        .call(method, request, readTimeout, caller)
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
  <Q extends MessageLite, R extends MessageLite> CompletableFuture<R> callBestEffort(
      MethodDescriptor<Q, R> method, Q request) {
    return transport.call(method, request, readTimeout, Caller.GOES_ON);
  }

  /**
   * Makes a call and waits for its answer.
   *
   * @throws CacheUnavailableException if the call fails, in which case it may still have taken
   *     effect
   * @throws IllegalStateException if the node answers FAILED_PRECONDITION
   */
  <Q extends MessageLite, R extends MessageLite> R write(MethodDescriptor<Q, R> method, Q request) {
    return write(method, request, writeTimeout);
  }

  <Q extends MessageLite, R extends MessageLite> R write(
      MethodDescriptor<Q, R> method, Q request, Duration timeout) {
    try {
      return transport.call(method, request, timeout, Caller.WAITS).join();
    } catch (CompletionException failure) {
      if (Status.fromThrowable(failure).getCode() == Status.Code.FAILED_PRECONDITION) {
        throw new IllegalStateException(describe(failure), failure);
      }
      throw new CacheUnavailableException(describe(failure));
    }
  }

  <Q extends MessageLite, R extends MessageLite> CompletableFuture<R> startWrite(
      MethodDescriptor<Q, R> method, Q request) {
    return transport.call(method, request, writeTimeout, Caller.GOES_ON);
  }

  @Override
  public void close() {
    reads.close();
    transport.close();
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
}
