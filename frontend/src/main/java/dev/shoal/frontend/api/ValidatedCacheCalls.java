package dev.shoal.frontend.api;

import com.google.common.collect.Lists;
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
import dev.shoal.cache.v1.IncrementRequest;
import dev.shoal.cache.v1.IncrementResponse;
import dev.shoal.cache.v1.InvalidateRequest;
import dev.shoal.cache.v1.InvalidateResponse;
import dev.shoal.cache.v1.KeyVersion;
import dev.shoal.cache.v1.RenewWriteRequest;
import dev.shoal.cache.v1.RenewWriteResponse;
import dev.shoal.cache.v1.ScanRequest;
import dev.shoal.cache.v1.ScanResponse;
import dev.shoal.cache.v1.SetRequest;
import dev.shoal.cache.v1.SetResponse;
import dev.shoal.cache.v1.SnapshotGetRequest;
import dev.shoal.cache.v1.SnapshotGetResponse;
import dev.shoal.protocol.limits.CacheApiLimits;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * Checks each call against the {@link CacheApiLimits} before passing it on. A call that exceeds a
 * limit throws, and has no effect.
 */
public record ValidatedCacheCalls(CacheApi cache, KeyScanner scanner, AtomicUpdates updates) {
  public ValidatedCacheCalls(CacheApi cache, KeyScanner scanner) {
    this(cache, scanner, new AtomicUpdates(cache));
  }

  public CompletableFuture<GetResponse> get(GetRequest request) {
    CacheApiLimits.checkKeys(request.getContext(), request.getKeysList());
    return cache.get(request);
  }

  public CompletableFuture<FillResponse> fill(FillRequest request) {
    CacheApiLimits.checkLeased(request.getContext(), request.getEntriesList());
    return cache.fill(request);
  }

  public CompletableFuture<SetResponse> set(SetRequest request) {
    CacheApiLimits.checkEntries(request.getContext(), request.getEntriesList());
    return cache.set(request);
  }

  public CompletableFuture<DeleteResponse> delete(DeleteRequest request) {
    CacheApiLimits.checkKeys(request.getContext(), request.getKeysList());
    return cache.delete(request);
  }

  public CompletableFuture<BeginWriteResponse> beginWrite(BeginWriteRequest request) {
    CacheApiLimits.checkKeys(request.getContext(), request.getKeysList());
    return cache.beginWrite(request);
  }

  public CompletableFuture<RenewWriteResponse> renewWrite(RenewWriteRequest request) {
    CacheApiLimits.checkLeased(request.getContext(), request.getEntriesList());
    return cache.renewWrite(request);
  }

  public CompletableFuture<EndWriteResponse> endWrite(EndWriteRequest request) {
    CacheApiLimits.checkLeased(request.getContext(), request.getEntriesList());
    return cache.endWrite(request);
  }

  public CompletableFuture<CompareAndSetResponse> compareAndSet(CompareAndSetRequest request) {
    CacheApiLimits.checkEntry(request.getContext(), request.getKey(), request.getValue());
    return cache.compareAndSet(request);
  }

  public CompletableFuture<IncrementResponse> increment(IncrementRequest request) {
    CacheApiLimits.checkKeys(request.getContext(), List.of(request.getKey()));
    long delta = request.getDelta();
    return updates.increment(
        request.getContext(), request.getKey(), delta < 0 ? -delta : delta, delta < 0);
  }

  public CompletableFuture<InvalidateResponse> invalidate(InvalidateRequest request) {
    CacheApiLimits.checkScope(request);
    return cache.invalidate(request);
  }

  public CompletableFuture<ScanResponse> scan(ScanRequest request) {
    CacheApiLimits.checkScan(request);
    return scanner.scan(request);
  }

  public CompletableFuture<SnapshotGetResponse> snapshotGet(SnapshotGetRequest request) {
    CacheApiLimits.checkKeys(request.getContext(), request.getKeysList());
    return cache.snapshotGet(request);
  }

  public CompletableFuture<CommitResponse> commit(CommitRequest request) {
    CacheApiLimits.checkKeys(
        request.getContext(), Lists.transform(request.getReadsList(), KeyVersion::getKey));
    CacheApiLimits.checkEntries(request.getContext(), request.getWritesList());
    return cache.commit(request);
  }
}
