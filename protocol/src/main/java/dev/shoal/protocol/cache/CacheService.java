package dev.shoal.protocol.cache;

import dev.shoal.cache.v1.BeginWriteRequest;
import dev.shoal.cache.v1.BeginWriteResponse;
import dev.shoal.cache.v1.CacheGrpc;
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
import dev.shoal.cache.v1.SetRequest;
import dev.shoal.cache.v1.SetResponse;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.StreamObserver;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** Serves a {@link CacheApi} over gRPC, refusing what is past the {@link Limits}. */
public final class CacheService extends CacheGrpc.CacheImplBase {
  private final CacheApi cache;
  private final Updates updates;

  public CacheService(CacheApi cache) {
    this.cache = cache;
    updates = new Updates(cache);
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

  @Override
  public void compareAndSet(
      CompareAndSetRequest request, StreamObserver<CompareAndSetResponse> response) {
    answer(
        () -> Limits.checkEntry(request.getContext(), request.getKey(), request.getValue()),
        () -> cache.compareAndSet(request),
        response);
  }

  @Override
  public void increment(IncrementRequest request, StreamObserver<IncrementResponse> response) {
    long delta = request.getDelta();
    answer(
        () -> Limits.checkKeys(request.getContext(), List.of(request.getKey())),
        () ->
            updates.increment(
                request.getContext(), request.getKey(), delta < 0 ? -delta : delta, delta < 0),
        response);
  }

  @Override
  public void invalidate(InvalidateRequest request, StreamObserver<InvalidateResponse> response) {
    answer(() -> Limits.checkScope(request), () -> cache.invalidate(request), response);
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
