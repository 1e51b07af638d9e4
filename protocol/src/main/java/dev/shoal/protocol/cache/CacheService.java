package dev.shoal.protocol.cache;

import dev.shoal.cache.v1.BeginWriteRequest;
import dev.shoal.cache.v1.BeginWriteResponse;
import dev.shoal.cache.v1.CacheGrpc;
import dev.shoal.cache.v1.DeleteRequest;
import dev.shoal.cache.v1.DeleteResponse;
import dev.shoal.cache.v1.EndWriteRequest;
import dev.shoal.cache.v1.EndWriteResponse;
import dev.shoal.cache.v1.FillRequest;
import dev.shoal.cache.v1.FillResponse;
import dev.shoal.cache.v1.GetRequest;
import dev.shoal.cache.v1.GetResponse;
import dev.shoal.cache.v1.RenewWriteRequest;
import dev.shoal.cache.v1.RenewWriteResponse;
import dev.shoal.cache.v1.SetRequest;
import dev.shoal.cache.v1.SetResponse;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.StreamObserver;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** Serves a {@link CacheApi} over gRPC, refusing what is past the {@link Limits}. */
public final class CacheService extends CacheGrpc.CacheImplBase {
  private final CacheApi cache;

  public CacheService(CacheApi cache) {
    this.cache = cache;
  }

  @Override
  public void get(GetRequest request, StreamObserver<GetResponse> response) {
    answer(
        () -> Limits.checkKeys(request.getContext(), request.getKeysList()),
        () -> cache.get(request),
        response);
  }

  @Override
  public void fill(FillRequest request, StreamObserver<FillResponse> response) {
    answer(
        () -> Limits.checkLeased(request.getContext(), request.getEntriesList()),
        () -> cache.fill(request),
        response);
  }

  @Override
  public void set(SetRequest request, StreamObserver<SetResponse> response) {
    answer(
        () -> Limits.checkEntries(request.getContext(), request.getEntriesList()),
        () -> cache.set(request),
        response);
  }

  @Override
  public void delete(DeleteRequest request, StreamObserver<DeleteResponse> response) {
    answer(
        () -> Limits.checkKeys(request.getContext(), request.getKeysList()),
        () -> cache.delete(request),
        response);
  }

  @Override
  public void beginWrite(BeginWriteRequest request, StreamObserver<BeginWriteResponse> response) {
    answer(
        () -> Limits.checkKeys(request.getContext(), request.getKeysList()),
        () -> cache.beginWrite(request),
        response);
  }

  @Override
  public void renewWrite(RenewWriteRequest request, StreamObserver<RenewWriteResponse> response) {
    answer(
        () -> Limits.checkLeased(request.getContext(), request.getEntriesList()),
        () -> cache.renewWrite(request),
        response);
  }

  @Override
  public void endWrite(EndWriteRequest request, StreamObserver<EndWriteResponse> response) {
    answer(
        () -> Limits.checkLeased(request.getContext(), request.getEntriesList()),
        () -> cache.endWrite(request),
        response);
  }

  private static <T> void answer(
      Runnable check, Supplier<CompletableFuture<T>> call, StreamObserver<T> response) {
    try {
      check.run();
    } catch (StatusRuntimeException refusal) {
      response.onError(refusal);
      return;
    }
    // With a handler set, answering a caller that has left does nothing instead of throwing.
    ((ServerCallStreamObserver<T>) response).setOnCancelHandler(() -> {});
    call.get()
        .whenComplete((result, failure) -> {
          if (failure != null) {
            response.onError(Status.fromThrowable(failure).asException());
          } else {
            response.onNext(result);
            response.onCompleted();
          }
        });
  }
}
