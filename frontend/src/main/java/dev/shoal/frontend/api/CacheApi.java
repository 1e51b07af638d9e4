package dev.shoal.frontend.api;

import dev.shoal.cache.v1.BeginWriteRequest;
import dev.shoal.cache.v1.BeginWriteResponse;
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
import dev.shoal.cache.v1.InvalidateRequest;
import dev.shoal.cache.v1.InvalidateResponse;
import dev.shoal.cache.v1.RenewWriteRequest;
import dev.shoal.cache.v1.RenewWriteResponse;
import dev.shoal.cache.v1.SetRequest;
import dev.shoal.cache.v1.SetResponse;
import dev.shoal.cache.v1.SnapshotGetRequest;
import dev.shoal.cache.v1.SnapshotGetResponse;
import dev.shoal.protocol.limits.CacheApiLimits;
import io.grpc.Status;
import java.util.concurrent.CompletableFuture;

/**
 * The cache operations behind the gRPC, memcached and Redis servers. They are the calls of {@code
 * shoal.cache.v1.Cache}, except those that {@link AtomicUpdates} builds from others.
 *
 * <p>Callers pass only requests that are within {@link CacheApiLimits}. No method blocks, every
 * future completes in bounded time, and a failure carries a gRPC status.
 */
public interface CacheApi {
  CompletableFuture<GetResponse> get(GetRequest request);

  CompletableFuture<FillResponse> fill(FillRequest request);

  CompletableFuture<SetResponse> set(SetRequest request);

  CompletableFuture<DeleteResponse> delete(DeleteRequest request);

  CompletableFuture<BeginWriteResponse> beginWrite(BeginWriteRequest request);

  CompletableFuture<RenewWriteResponse> renewWrite(RenewWriteRequest request);

  CompletableFuture<EndWriteResponse> endWrite(EndWriteRequest request);

  CompletableFuture<CompareAndSetResponse> compareAndSet(CompareAndSetRequest request);

  CompletableFuture<InvalidateResponse> invalidate(InvalidateRequest request);

  default CompletableFuture<SnapshotGetResponse> snapshotGet(SnapshotGetRequest request) {
    return withoutTransactions();
  }

  default CompletableFuture<CommitResponse> commit(CommitRequest request) {
    return withoutTransactions();
  }

  private static <T> CompletableFuture<T> withoutTransactions() {
    return CompletableFuture.failedFuture(
        Status.FAILED_PRECONDITION
            .withDescription(
                "this fleet has no transactions: set spec.consistency.mode to Snapshot")
            .asRuntimeException());
  }
}
