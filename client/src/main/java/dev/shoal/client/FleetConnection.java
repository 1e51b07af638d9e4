package dev.shoal.client;

import static java.lang.System.Logger.Level.INFO;
import static java.lang.System.Logger.Level.WARNING;

import com.google.protobuf.ByteString;
import com.google.protobuf.MessageLite;
import dev.shoal.cache.v1.CacheGrpc;
import dev.shoal.cache.v1.CallContext;
import dev.shoal.cache.v1.FillRequest;
import dev.shoal.cache.v1.GetRequest;
import dev.shoal.cache.v1.GetResponse;
import dev.shoal.cache.v1.LeasedKey;
import dev.shoal.client.CallTransport.Caller;
import io.grpc.MethodDescriptor;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The parts that one client shares, and the calls of its reads. The returned futures complete on
 * the network thread, so code that is chained to them must never block.
 */
final class FleetConnection implements AutoCloseable {
  private static final System.Logger LOG = System.getLogger(Shoal.class.getName());

  private final NodeRoutes routes;
  private final Duration readTimeout;
  private final Safeguard safeguard;
  private final SharedMemoryReads reads;
  private final WriteCalls writes;
  private final PendingDeletes pendingDeletes;
  private final HitChecker hitChecker;
  private final @Nullable DatabaseGate gate;
  private final CommitRights commitRights;
  private final CircuitBreaker breaker = new CircuitBreaker(/* failuresToOpen= */ 3);

  FleetConnection(
      NodeRoutes routes,
      Duration readTimeout,
      Duration writeTimeout,
      boolean sharedMemory,
      Safeguard safeguard,
      double checkedShareOfHits) {
    this.routes = routes;
    this.readTimeout = readTimeout;
    this.safeguard = safeguard;
    reads = new SharedMemoryReads(this, sharedMemory);
    writes = new WriteCalls(routes, writeTimeout);
    pendingDeletes = new PendingDeletes(this);
    hitChecker = new HitChecker(this, checkedShareOfHits);
    gate = safeguard.kind() == Safeguard.Kind.DATABASE ? new DatabaseGate(this, safeguard) : null;
    commitRights =
        new CommitRights(
            writes,
            safeguard.kind() == Safeguard.Kind.EXPIRY ? new ExpiryFallback(pendingDeletes) : gate);
    if (gate != null) {
      gate.start();
    }
  }

  /** Every Get goes through this, so that shared memory is tried before the node is called. */
  SharedMemoryReads reads() {
    return reads;
  }

  WriteCalls writes() {
    return writes;
  }

  CommitRights commitRights() {
    return commitRights;
  }

  PendingDeletes pendingDeletes() {
    return pendingDeletes;
  }

  HitChecker hitChecker() {
    return hitChecker;
  }

  Safeguard safeguard() {
    return safeguard;
  }

  boolean isClosed() {
    return routes.isClosed();
  }

  /** Whether calls are going to the client's own node, and not to one that it fell back to. */
  boolean usesOwnNode() {
    return routes.current().equals(routes.own());
  }

  /** Whether a read that begins now may use the cache. Only a gate ever says no. */
  boolean mayHit() {
    return gate == null || gate.mayHit();
  }

  /** Takes the commit fence's locks on the keys, if there is a fence. */
  void lockFence(Connection transaction, List<ByteString> keys) throws SQLException {
    if (gate != null) {
      gate.fence().lock(transaction, keys);
    }
  }

  /**
   * Returns the answer without the fill leases that the commit fence refuses, and ends those. It
   * may ask the database, so it must not run on the network thread.
   */
  @Nullable GetResponse screenLeases(GetRequest request, @Nullable GetResponse answer) {
    if (gate == null || answer == null || answer.getResultsCount() != request.getKeysCount()) {
      return answer;
    }
    List<LeasedKey> refused = new ArrayList<>(0);
    GetResponse screened = gate.fence().screen(request.getKeysList(), answer, refused);
    if (!refused.isEmpty()) {
      attempt(
          CacheGrpc.getFillMethod(),
          FillRequest.newBuilder().addAllEntries(refused).build(),
          Caller.GOES_ON);
    }
    return screened;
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
    CallTransport route = routes.current();
    return route
        .call(method, request, readTimeout, caller)
        .handle((response, failure) -> {
          if (failure == null && breaker.onSuccess()) {
            LOG.log(INFO, "The cache at " + route.address() + " is back");
          } else if (failure != null && CallFailures.isUnreachable(failure)) {
            onUnreachable(route, failure);
          }
          return Optional.ofNullable(response);
        });
  }

  /** Makes a call to the client's own node whose failure does no harm. It bypasses the breaker. */
  <Q extends MessageLite, R extends MessageLite> CompletableFuture<R> callBestEffort(
      MethodDescriptor<Q, R> method, Q request) {
    return routes.own().call(method, request, readTimeout, Caller.GOES_ON);
  }

  /** Makes a call as {@link WriteCalls#callOnce} does, within the write timeout. */
  <Q extends MessageLite, R extends MessageLite> R write(MethodDescriptor<Q, R> method, Q request) {
    return write(method, request, writes.timeout());
  }

  <Q extends MessageLite, R extends MessageLite> R write(
      MethodDescriptor<Q, R> method, Q request, Duration timeout) {
    return writes.callOnce(method, request, timeout);
  }

  @Override
  public void close() {
    reads.close();
    routes.close();
    if (gate != null) {
      gate.close();
    }
  }

  private void onUnreachable(CallTransport route, Throwable failure) {
    routes.onFailure(route, failure);
    if (breaker.onFailure(System.nanoTime())) {
      LOG.log(
          WARNING,
          CallFailures.describe(route.address(), failure)
              + ". Reads go to their loaders until it is back");
    }
  }
}
