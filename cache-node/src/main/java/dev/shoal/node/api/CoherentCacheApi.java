package dev.shoal.node.api;

import com.google.common.collect.Lists;
import dev.shoal.cache.v1.BeginWriteRequest;
import dev.shoal.cache.v1.BeginWriteResponse;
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
import dev.shoal.cache.v1.LeasedKey;
import dev.shoal.cache.v1.RenewWriteRequest;
import dev.shoal.cache.v1.RenewWriteResponse;
import dev.shoal.cache.v1.SetRequest;
import dev.shoal.cache.v1.SetResponse;
import dev.shoal.cache.v1.Value;
import dev.shoal.fleet.v1.Refusal;
import dev.shoal.fleet.v1.Written;
import dev.shoal.node.coherence.CoherentNode;
import dev.shoal.node.holder.CopyHolder;
import dev.shoal.node.holder.KeyWrite;
import dev.shoal.node.tracking.AccessTracker;
import dev.shoal.node.tracking.CallReadSet;
import dev.shoal.protocol.hashing.WireHashes;
import io.grpc.Status;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import org.jspecify.annotations.Nullable;

/**
 * The cache API on a node in Strong or Eventual mode. It serves every key of the fleet, wherever
 * its home and holders are.
 */
public final class CoherentCacheApi implements SharedCopiesApi {
  private static final int MAX_CONCURRENT_PURGES = 16;

  private final Semaphore purgePermits = new Semaphore(MAX_CONCURRENT_PURGES);
  private final CoherentNode node;

  private final BatchDispatcher batches;
  private final BatchReader reads;
  private final BatchWriter writes;

  private final CallMemoryBudget budget;

  public CoherentCacheApi(CoherentNode node, AccessTracker tracker, long maxBytesInFlight) {
    this.node = node;

    budget = new CallMemoryBudget(maxBytesInFlight);
    batches = new BatchDispatcher(node);
    writes = new BatchWriter(batches, budget, tracker);
    reads = new BatchReader(node, batches, budget, tracker);
  }

  @Override
  public CompletableFuture<GetResponse> get(GetRequest request) {
    String requestType = request.getContext().getRequestType();
    return reads.get(request, new CallReadSet(request.getKeysCount()).begin(requestType));
  }

  @Override
  public CompletableFuture<GetResponse> getRest(GetRequest request, CallReadSet found) {
    return reads.get(request, found);
  }

  @Override
  public CompletableFuture<FillResponse> fill(FillRequest request) {
    return writes.apply(
        request.getEntriesList(),
        it -> KeyWrite.fill(it.getKey(), it.getLease(), valueOf(it)),
        all -> FillResponse.newBuilder().addAllStored(stored(all)).build());
  }

  @Override
  public CompletableFuture<SetResponse> set(SetRequest request) {
    return writes.apply(
        request.getEntriesList(),
        it -> KeyWrite.set(it.getKey(), it.getValue()),
        all ->
            SetResponse.newBuilder()
                .addAllStored(stored(all))
                .addAllVersions(Lists.transform(all, Written::getVersion))
                .build());
  }

  @Override
  public CompletableFuture<DeleteResponse> delete(DeleteRequest request) {
    return writes.apply(
        request.getKeysList(),
        key -> KeyWrite.delete(key, request.getDiscard()),
        all ->
            DeleteResponse.newBuilder()
                .addAllExisted(Lists.transform(all, it -> it.getFormerHoldersCount() > 0))
                .build());
  }

  @Override
  public CompletableFuture<BeginWriteResponse> beginWrite(BeginWriteRequest request) {
    return writes.apply(
        request.getKeysList(),
        KeyWrite::begin,
        all -> WriteLeaseResponses.granted(request, Lists.transform(all, Written::getLease), this));
  }

  @Override
  public CompletableFuture<RenewWriteResponse> renewWrite(RenewWriteRequest request) {
    List<LeasedKey> entries = request.getEntriesList();
    long[] hashes = WireHashes.ofKeys(entries.stream().map(LeasedKey::getKey).toList());
    Boolean[] renewed = new Boolean[hashes.length];
    return batches.runAll(
        new BatchDispatcher.Batch<>(hashes, budget) {
          @Override
          void start(CopyHolder holder, int index) {
            holder.renew(
                hashes[index],
                entries.get(index).getLease(),
                answer -> {
                  renewed[index] = answer != null && answer.getLease() != 0;
                  keyDone();
                });
          }

          @Override
          RenewWriteResponse respond() {
            return WriteLeaseResponses.renewed(Arrays.asList(renewed));
          }
        },
        0);
  }

  @Override
  public CompletableFuture<EndWriteResponse> endWrite(EndWriteRequest request) {
    return writes.apply(
        request.getEntriesList(),
        it -> KeyWrite.end(it.getKey(), it.getLease(), valueOf(it)),
        all -> EndWriteResponse.newBuilder().addAllStored(stored(all)).build());
  }

  @Override
  public CompletableFuture<CompareAndSetResponse> compareAndSet(CompareAndSetRequest request) {
    Value value = request.hasValue() ? request.getValue() : null;
    return writes.apply(
        List.of(request),
        it -> KeyWrite.swap(it.getKey(), it.getExpectedVersion(), value),
        all -> {
          Refusal refusal = all.getFirst().getRefusal();
          if (refusal == Refusal.REFUSAL_LEASED) {
            throw Status.UNAVAILABLE
                .withDescription("a write lease may be held on the key: try again later")
                .asRuntimeException();
          }
          return CompareAndSetResponse.newBuilder()
              .setApplied(refusal == Refusal.REFUSAL_NONE)
              .setVersion(all.getFirst().getVersion())
              .build();
        });
  }

  @Override
  public CompletableFuture<InvalidateResponse> invalidate(InvalidateRequest request) {
    if (!purgePermits.tryAcquire()) {
      return CompletableFuture.failedFuture(CallMemoryBudget.overloaded());
    }
    return NamespacePurge.run(node, request)
        .whenComplete((complete, failure) -> purgePermits.release())
        .thenApply(NamespacePurge::responseTo);
  }

  private static List<Boolean> stored(List<Written> answers) {
    return Lists.transform(answers, answer -> answer.getVersion() != 0);
  }

  private static @Nullable Value valueOf(LeasedKey entry) {
    return entry.hasValue() ? entry.getValue() : null;
  }
}
