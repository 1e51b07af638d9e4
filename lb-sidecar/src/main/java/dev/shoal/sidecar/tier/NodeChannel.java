package dev.shoal.sidecar.tier;

import dev.shoal.cache.v1.CacheGrpc;
import io.grpc.CallOptions;
import io.grpc.ConnectivityState;
import io.grpc.ManagedChannel;
import io.grpc.MethodDescriptor;
import io.grpc.stub.ClientCalls;
import io.grpc.stub.StreamObserver;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;

/** The gRPC channel to one incarnation of a cache node. A restarted node gets a new one. */
record NodeChannel(String name, long incarnation, ManagedChannel channel) {
  /** Long enough for a write to wait out a failover. A caller's shorter deadline wins. */
  private static final Duration DEADLINE = Duration.ofSeconds(15);

  /** Invalidating a namespace takes time in proportion to its size. */
  private static final Duration INVALIDATE_DEADLINE = Duration.ofMinutes(5);

  boolean isReachable() {
    return channel.getState(false) != ConnectivityState.TRANSIENT_FAILURE;
  }

  <Q, R> CompletableFuture<R> call(MethodDescriptor<Q, R> method, Q request) {
    Duration deadline =
        method.equals(CacheGrpc.getInvalidateMethod()) ? INVALIDATE_DEADLINE : DEADLINE;
    CompletableFuture<R> answer = new CompletableFuture<>();
    ClientCalls.asyncUnaryCall(
        channel.newCall(method, CallOptions.DEFAULT.withDeadlineAfter(deadline)),
        request,
        new StreamObserver<>() {
          @Override
          public void onNext(R response) {
            answer.complete(response);
          }

          @Override
          public void onError(Throwable failure) {
            answer.completeExceptionally(failure);
          }

          @Override
          public void onCompleted() {}
        });
    return answer;
  }
}
