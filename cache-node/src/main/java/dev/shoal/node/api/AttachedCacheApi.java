package dev.shoal.node.api;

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
import dev.shoal.frontend.api.CacheApi;
import dev.shoal.node.tracking.CallReadSet;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/**
 * The cache API of an attached node. While the node is not yet admitted, is cut off or is leaving,
 * it passes calls on to the members. Key leases belong to the homes, so one that was taken by
 * either way may be ended by the other.
 */
public final class AttachedCacheApi implements SharedCopiesApi {
  private final BooleanSupplier isServing;
  private final CoherentCacheApi local;
  private final Supplier<CacheApi> members;

  public AttachedCacheApi(
      BooleanSupplier isServing, CoherentCacheApi local, Supplier<CacheApi> members) {
    this.isServing = isServing;
    this.local = local;
    this.members = members;
  }

  @Override
  public CompletableFuture<GetResponse> get(GetRequest request) {
    return isServing.getAsBoolean() ? local.get(request) : getFromMembers(request);
  }

  @Override
  public CompletableFuture<GetResponse> getRest(GetRequest request, CallReadSet found) {
    return isServing.getAsBoolean() ? local.getRest(request, found) : getFromMembers(request);
  }

  @Override
  public CompletableFuture<FillResponse> fill(FillRequest request) {
    return current().fill(request);
  }

  @Override
  public CompletableFuture<SetResponse> set(SetRequest request) {
    return current().set(request);
  }

  @Override
  public CompletableFuture<DeleteResponse> delete(DeleteRequest request) {
    return current().delete(request);
  }

  @Override
  public CompletableFuture<BeginWriteResponse> beginWrite(BeginWriteRequest request) {
    return current().beginWrite(request);
  }

  @Override
  public CompletableFuture<RenewWriteResponse> renewWrite(RenewWriteRequest request) {
    return current().renewWrite(request);
  }

  @Override
  public CompletableFuture<EndWriteResponse> endWrite(EndWriteRequest request) {
    return current().endWrite(request);
  }

  @Override
  public CompletableFuture<CompareAndSetResponse> compareAndSet(CompareAndSetRequest request) {
    return current().compareAndSet(request);
  }

  @Override
  public CompletableFuture<InvalidateResponse> invalidate(InvalidateRequest request) {
    return current().invalidate(request);
  }

  @Override
  public CompletableFuture<SnapshotGetResponse> snapshotGet(SnapshotGetRequest request) {
    return current().snapshotGet(request);
  }

  @Override
  public CompletableFuture<CommitResponse> commit(CommitRequest request) {
    return current().commit(request);
  }

  /** A read does not fail because the fleet has. A node that is cut off answers with misses. */
  private CompletableFuture<GetResponse> getFromMembers(GetRequest request) {
    return members.get().get(request).exceptionallyCompose(failure -> local.get(request));
  }

  private CacheApi current() {
    return isServing.getAsBoolean() ? local : members.get();
  }
}
