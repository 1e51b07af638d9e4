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
import dev.shoal.fleet.v1.WriteKind;
import dev.shoal.fleet.v1.Written;
import dev.shoal.frontend.api.CacheApi;
import dev.shoal.node.coherence.CoherentNode;
import dev.shoal.node.holder.KeyWrite;
import dev.shoal.node.tracking.AccessTracker;
import dev.shoal.node.tracking.CallReadSet;
import dev.shoal.protocol.hashing.WireHashes;
import io.grpc.Status;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The cache API on a node in Strong or Eventual mode. It serves every key of the fleet, wherever
 * its home and holders are.
 */
public final class CoherentCacheApi implements CacheApi {
  private static final int MAX_CONCURRENT_INVALIDATIONS = 16;

  private final Semaphore invalidationPermits = new Semaphore(MAX_CONCURRENT_INVALIDATIONS);
  private final CoherentNode node;
  private final AccessTracker tracker;
  private final BatchDispatcher batches;
  private final BatchReader reads;

  public CoherentCacheApi(CoherentNode node, AccessTracker tracker, long maxBytesInFlight) {
    this.node = node;
    this.tracker = tracker;
    CallMemoryBudget budget = new CallMemoryBudget(maxBytesInFlight);
    batches = new BatchDispatcher(node, budget);
    reads = new BatchReader(node, batches, budget, tracker);
  }

  @Override
  public CompletableFuture<GetResponse> get(GetRequest request) {
    String requestType = request.getContext().getRequestType();
    return reads.get(request, new CallReadSet(request.getKeysCount()).begin(requestType));
  }

  /** Reads the remaining keys of a call, after the client has found the others in shared memory. */
  CompletableFuture<GetResponse> getRest(GetRequest request, CallReadSet found) {
    return reads.get(request, found);
  }

  @Override
  public CompletableFuture<FillResponse> fill(FillRequest request) {
    return apply(
            request.getEntriesList(), it -> KeyWrite.fill(it.getKey(), it.getLease(), valueOf(it)))
        .thenApply(all -> FillResponse.newBuilder().addAllStored(stored(all)).build());
  }

  @Override
  public CompletableFuture<SetResponse> set(SetRequest request) {
    return apply(request.getEntriesList(), it -> KeyWrite.set(it.getKey(), it.getValue()))
        .thenApply(all -> SetResponse.newBuilder().addAllStored(stored(all)).build());
  }

  @Override
  public CompletableFuture<DeleteResponse> delete(DeleteRequest request) {
    return apply(request.getKeysList(), key -> KeyWrite.set(key, null))
        .thenApply(all -> all.stream().map(it -> it.getFormerHoldersCount() > 0).toList())
        .thenApply(existed -> DeleteResponse.newBuilder().addAllExisted(existed).build());
  }

  @Override
  public CompletableFuture<BeginWriteResponse> beginWrite(BeginWriteRequest request) {
    return apply(request.getKeysList(), KeyWrite::begin)
        .thenApply(all -> WriteLeaseResponses.granted(Lists.transform(all, Written::getLease)));
  }

  @Override
  public CompletableFuture<RenewWriteResponse> renewWrite(RenewWriteRequest request) {
    List<LeasedKey> entries = request.getEntriesList();
    long[] hashes = WireHashes.ofKeys(entries.stream().map(LeasedKey::getKey).toList());
    Boolean[] renewed = new Boolean[hashes.length];
    BatchDispatcher.Operation renew =
        (holder, i, done) ->
            holder.renew(
                hashes[i],
                entries.get(i).getLease(),
                answer -> {
                  renewed[i] = answer != null && answer.getLease() != 0;
                  done.run();
                });
    return batches
        .run(hashes, indices(hashes), 0, renew)
        .thenApply(done -> WriteLeaseResponses.renewed(Arrays.asList(renewed)));
  }

  @Override
  public CompletableFuture<EndWriteResponse> endWrite(EndWriteRequest request) {
    return apply(
            request.getEntriesList(), it -> KeyWrite.end(it.getKey(), it.getLease(), valueOf(it)))
        .thenApply(all -> EndWriteResponse.newBuilder().addAllStored(stored(all)).build());
  }

  @Override
  public CompletableFuture<CompareAndSetResponse> compareAndSet(CompareAndSetRequest request) {
    Value value = request.hasValue() ? request.getValue() : null;
    return apply(List.of(request), it -> KeyWrite.swap(it.getKey(), it.getExpectedVersion(), value))
        .thenApply(all -> {
          Refusal refusal = all.getFirst().getRefusal();
          if (refusal == Refusal.REFUSAL_LEASED) {
            throw unavailable("a write lease may be held on the key: try again later");
          }
          return CompareAndSetResponse.newBuilder()
              .setApplied(refusal == Refusal.REFUSAL_NONE)
              .build();
        });
  }

  @Override
  public CompletableFuture<InvalidateResponse> invalidate(InvalidateRequest request) {
    if (!invalidationPermits.tryAcquire()) {
      return CompletableFuture.failedFuture(CallMemoryBudget.overloaded());
    }
    return NamespacePurge.run(node, request)
        .whenComplete((complete, failure) -> invalidationPermits.release())
        .thenApply(NamespacePurge::responseTo);
  }

  private <T> CompletableFuture<List<Written>> apply(
      List<T> entries, Function<T, KeyWrite> toChange) {
    List<KeyWrite> changes = new ArrayList<>(entries.size());
    long[] hashes = new long[entries.size()];
    long bytes = 0;
    for (T entry : entries) {
      KeyWrite change = toChange.apply(entry);
      hashes[changes.size()] = WireHashes.ofKey(change.key());
      changes.add(change);
      bytes += change.bytes();
    }
    @Nullable Written[] answers = new Written[hashes.length];
    BatchDispatcher.Operation write =
        (holder, i, done) ->
            holder.write(
                hashes[i],
                changes.get(i),
                answer -> {
                  answers[i] = answer;
                  done.run();
                });
    return batches
        .run(hashes, indices(hashes), bytes, write)
        .thenApply(done -> {
          List<Written> all = new ArrayList<>();
          for (int i = 0; i < hashes.length; i++) {
            all.add(conclude(hashes[i], changes.get(i).write().getKind(), answers[i]));
          }
          return all;
        });
  }

  private Written conclude(long hash, WriteKind kind, @Nullable Written answer) {
    if (kind == WriteKind.WRITE_KIND_FILL) {
      // A fill is part of a read, and reads never fail. A fill without an answer is reported as not
      // stored.
      return Objects.requireNonNullElse(answer, Written.getDefaultInstance());
    }
    if (answer == null) {
      throw unavailable(
          "the key's home did not answer: the write may or may not have taken effect");
    }
    if (kind != WriteKind.WRITE_KIND_END && answer.getRefusal() == Refusal.REFUSAL_NONE) {
      tracker.wrote(hash, answer.getFormerHoldersCount());
    }
    return answer;
  }

  private static IntArrayList indices(long[] hashes) {
    int[] indices = new int[hashes.length];
    Arrays.setAll(indices, i -> i);
    return IntArrayList.wrap(indices);
  }

  private static List<Boolean> stored(List<Written> answers) {
    return Lists.transform(answers, answer -> answer.getVersion() != 0);
  }

  private static @Nullable Value valueOf(LeasedKey entry) {
    return entry.hasValue() ? entry.getValue() : null;
  }

  private static RuntimeException unavailable(String message) {
    return Status.UNAVAILABLE.withDescription(message).asRuntimeException();
  }
}
