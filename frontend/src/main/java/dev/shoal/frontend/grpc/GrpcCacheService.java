package dev.shoal.frontend.grpc;

import dev.shoal.cache.v1.BeginWriteRequest;
import dev.shoal.cache.v1.BeginWriteResponse;
import dev.shoal.cache.v1.CacheGrpc;
import dev.shoal.cache.v1.CommitRequest;
import dev.shoal.cache.v1.CommitResponse;
import dev.shoal.cache.v1.CompareAndSetRequest;
import dev.shoal.cache.v1.CompareAndSetResponse;
import dev.shoal.cache.v1.DeleteRequest;
import dev.shoal.cache.v1.DeleteResponse;
import dev.shoal.cache.v1.EndWriteRequest;
import dev.shoal.cache.v1.EndWriteResponse;
import dev.shoal.cache.v1.FillRequest;
import dev.shoal.cache.v1.FillResponse;
import dev.shoal.cache.v1.GetRequest;
import dev.shoal.cache.v1.GetResponse;
import dev.shoal.cache.v1.IncrementRequest;
import dev.shoal.cache.v1.IncrementResponse;
import dev.shoal.cache.v1.InvalidateRequest;
import dev.shoal.cache.v1.InvalidateResponse;
import dev.shoal.cache.v1.RenewWriteRequest;
import dev.shoal.cache.v1.RenewWriteResponse;
import dev.shoal.cache.v1.ScanRequest;
import dev.shoal.cache.v1.ScanResponse;
import dev.shoal.cache.v1.SetRequest;
import dev.shoal.cache.v1.SetResponse;
import dev.shoal.cache.v1.SnapshotGetRequest;
import dev.shoal.cache.v1.SnapshotGetResponse;
import dev.shoal.cache.v1.StreamRequest;
import dev.shoal.cache.v1.StreamResponse;
import dev.shoal.frontend.api.CacheApi;
import dev.shoal.frontend.api.ValidatedCacheCalls;
import dev.shoal.protocol.limits.CacheApiLimits;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.StreamObserver;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** Serves a {@link CacheApi} over gRPC, refusing what is past the {@link CacheApiLimits}. */
public final class GrpcCacheService extends CacheGrpc.CacheImplBase {
  private final ValidatedCacheCalls calls;

  public GrpcCacheService(ValidatedCacheCalls calls) {
    this.calls = calls;
  }

  @Override
  public void get(GetRequest request, StreamObserver<GetResponse> response) {
    answer(() -> calls.get(request), response);
  }

  @Override
  public void fill(FillRequest request, StreamObserver<FillResponse> response) {
    answer(() -> calls.fill(request), response);
  }

  @Override
  public void set(SetRequest request, StreamObserver<SetResponse> response) {
    answer(() -> calls.set(request), response);
  }

  @Override
  public void delete(DeleteRequest request, StreamObserver<DeleteResponse> response) {
    answer(() -> calls.delete(request), response);
  }

  @Override
  public void beginWrite(BeginWriteRequest request, StreamObserver<BeginWriteResponse> response) {
    answer(() -> calls.beginWrite(request), response);
  }

  @Override
  public void renewWrite(RenewWriteRequest request, StreamObserver<RenewWriteResponse> response) {
    answer(() -> calls.renewWrite(request), response);
  }

  @Override
  public void endWrite(EndWriteRequest request, StreamObserver<EndWriteResponse> response) {
    answer(() -> calls.endWrite(request), response);
  }

  @Override
  public void compareAndSet(
      CompareAndSetRequest request, StreamObserver<CompareAndSetResponse> response) {
    answer(() -> calls.compareAndSet(request), response);
  }

  @Override
  public void increment(IncrementRequest request, StreamObserver<IncrementResponse> response) {
    answer(() -> calls.increment(request), response);
  }

  @Override
  public void invalidate(InvalidateRequest request, StreamObserver<InvalidateResponse> response) {
    answer(() -> calls.invalidate(request), response);
  }

  @Override
  public void scan(ScanRequest request, StreamObserver<ScanResponse> response) {
    answer(() -> calls.scan(request), response);
  }

  @Override
  public void snapshotGet(
      SnapshotGetRequest request, StreamObserver<SnapshotGetResponse> response) {
    answer(() -> calls.snapshotGet(request), response);
  }

  @Override
  public void commit(CommitRequest request, StreamObserver<CommitResponse> response) {
    answer(() -> calls.commit(request), response);
  }

  @Override
  public StreamObserver<StreamRequest> stream(StreamObserver<StreamResponse> responses) {
    return new GrpcCallStream(calls, (ServerCallStreamObserver<StreamResponse>) responses);
  }

  /**
   * Sends the result of a unary call. If {@code call} throws a gRPC status, the client gets that
   * status.
   */
  public static <T> void answer(Supplier<CompletableFuture<T>> call, StreamObserver<T> response) {
    // Once a cancel handler is set, gRPC ignores a response to a client that has left. Without one
    // it would throw.
    ((ServerCallStreamObserver<T>) response).setOnCancelHandler(() -> {});
    attempt(call)
        .whenComplete((result, failure) -> {
          if (failure != null) {
            response.onError(Status.fromThrowable(failure).asException());
          } else {
            response.onNext(result);
            response.onCompleted();
          }
        });
  }

  static <T> CompletableFuture<T> attempt(Supplier<CompletableFuture<T>> call) {
    try {
      return call.get();
    } catch (StatusRuntimeException refusal) {
      return CompletableFuture.failedFuture(refusal);
    }
  }
}
