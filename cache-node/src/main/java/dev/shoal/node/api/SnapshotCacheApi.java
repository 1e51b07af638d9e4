package dev.shoal.node.api;

import com.google.common.collect.Lists;
import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import dev.shoal.cache.v1.Abort;
import dev.shoal.cache.v1.BeginWriteRequest;
import dev.shoal.cache.v1.BeginWriteResponse;
import dev.shoal.cache.v1.CallContext;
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
import dev.shoal.cache.v1.GetResult;
import dev.shoal.cache.v1.InvalidateRequest;
import dev.shoal.cache.v1.InvalidateResponse;
import dev.shoal.cache.v1.LeasedKey;
import dev.shoal.cache.v1.RenewWriteRequest;
import dev.shoal.cache.v1.RenewWriteResponse;
import dev.shoal.cache.v1.SetRequest;
import dev.shoal.cache.v1.SetResponse;
import dev.shoal.cache.v1.SnapshotGetRequest;
import dev.shoal.cache.v1.SnapshotGetResponse;
import dev.shoal.cache.v1.Value;
import dev.shoal.fleet.v1.Effect;
import dev.shoal.fleet.v1.Mutation;
import dev.shoal.fleet.v1.Mutation.Kind;
import dev.shoal.fleet.v1.Visibility;
import dev.shoal.frontend.api.CacheApi;
import dev.shoal.node.coherence.CoherentNode;
import dev.shoal.node.snapshot.PermittedRead;
import dev.shoal.node.snapshot.SnapshotClientOperations;
import dev.shoal.node.tracking.AccessTracker;
import dev.shoal.node.tracking.CallReadSet;
import dev.shoal.protocol.hashing.WireHashes;
import dev.shoal.protocol.limits.CacheApiLimits;
import io.grpc.Status;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** The cache API on a node in Snapshot mode. Each batch of writes is one commit. */
public final class SnapshotCacheApi implements CacheApi {
  private final CoherentNode node;
  private final AccessTracker tracker;
  private final CallMemoryBudget budget;

  public SnapshotCacheApi(CoherentNode node, AccessTracker tracker, long maxBytesInFlight) {
    this.node = node;
    this.tracker = tracker;
    budget = new CallMemoryBudget(maxBytesInFlight);
  }

  @Override
  public CompletableFuture<SnapshotGetResponse> snapshotGet(SnapshotGetRequest request) {
    return read(request, false).thenApply(PermittedRead::response);
  }

  /** Reads for a client that has this node's store mapped. */
  public CompletableFuture<PermittedRead> snapshotGetWithPermit(SnapshotGetRequest request) {
    return read(request, true);
  }

  @Override
  public CompletableFuture<CommitResponse> commit(CommitRequest request) {
    Visibility snapshot = parse(request.getSnapshot());
    List<Mutation> writes =
        request.getWritesList().stream()
            .map(it -> mutation(Kind.KIND_PUT, it.getKey(), it.hasValue(), it.getValue(), 0))
            .toList();
    int keys = writes.size() + request.getReadsCount();
    long[] hashes = hashesOf(writes);
    return run(request, keys, it -> it.commit(snapshot, request.getReadsList(), writes, hashes))
        .thenApply(response -> {
          if (response.getAbort() == Abort.ABORT_NONE) {
            Arrays.stream(hashes).forEach(hash -> tracker.wrote(hash, 1));
          }
          return response;
        });
  }

  @Override
  public CompletableFuture<GetResponse> get(GetRequest request) {
    long[] hashes = WireHashes.ofKeys(request.getKeysList());
    return run(request, hashes.length, it -> it.readLatest(request, hashes))
        .thenApply(results -> {
          track(request.getContext(), request.getKeysList(), hashes, results);
          return GetResponse.newBuilder().addAllResults(results).setNode(node.name()).build();
        });
  }

  /**
   * A fill is part of a read, and reads never fail. A fill that does not commit is reported as not
   * stored.
   */
  @Override
  public CompletableFuture<FillResponse> fill(FillRequest request) {
    return write(request, request.getEntriesList(), it -> leased(Kind.KIND_FILL, it))
        .exceptionally(
            failure -> Lists.transform(request.getEntriesList(), it -> Effect.getDefaultInstance()))
        .thenApply(all -> FillResponse.newBuilder().addAllStored(stored(all)).build());
  }

  @Override
  public CompletableFuture<SetResponse> set(SetRequest request) {
    return write(
            request,
            request.getEntriesList(),
            it -> mutation(Kind.KIND_SET, it.getKey(), true, it.getValue(), 0))
        .thenApply(all -> SetResponse.newBuilder().addAllStored(stored(all)).build());
  }

  @Override
  public CompletableFuture<DeleteResponse> delete(DeleteRequest request) {
    return write(
            request,
            request.getKeysList(),
            key -> absent(Kind.KIND_SET, key).toBuilder().setDiscard(request.getDiscard()).build())
        .thenApply(all ->
            DeleteResponse.newBuilder()
                .addAllExisted(Lists.transform(all, Effect::getExisted))
                .build());
  }

  @Override
  public CompletableFuture<BeginWriteResponse> beginWrite(BeginWriteRequest request) {
    return write(request, request.getKeysList(), key -> absent(Kind.KIND_BEGIN, key))
        .thenApply(all ->
            WriteLeaseResponses.granted(request, Lists.transform(all, Effect::getLease), this));
  }

  @Override
  public CompletableFuture<RenewWriteResponse> renewWrite(RenewWriteRequest request) {
    return run(
        request,
        request.getEntriesCount(),
        operations -> {
          List<CompletableFuture<Boolean>> each =
              request.getEntriesList().stream()
                  .map(it -> operations.renew(WireHashes.ofKey(it.getKey()), it.getLease()))
                  .toList();
          return CompletableFuture.allOf(each.toArray(CompletableFuture<?>[]::new))
              .thenApply(done ->
                  WriteLeaseResponses.renewed(Lists.transform(each, CompletableFuture::join)));
        });
  }

  @Override
  public CompletableFuture<EndWriteResponse> endWrite(EndWriteRequest request) {
    return write(request, request.getEntriesList(), it -> leased(Kind.KIND_END, it))
        .thenApply(all -> EndWriteResponse.newBuilder().addAllStored(stored(all)).build());
  }

  @Override
  public CompletableFuture<CompareAndSetResponse> compareAndSet(CompareAndSetRequest request) {
    return write(
            request,
            List.of(request),
            it ->
                mutation(
                    Kind.KIND_SWAP,
                    it.getKey(),
                    it.hasValue(),
                    it.getValue(),
                    it.getExpectedVersion()))
        .thenApply(all ->
            CompareAndSetResponse.newBuilder().setApplied(all.getFirst().getApplies()).build());
  }

  @Override
  public CompletableFuture<InvalidateResponse> invalidate(InvalidateRequest request) {
    return run(request, WireHashes.SLOTS, it -> it.purge(request))
        .thenApply(NamespacePurge::responseTo);
  }

  private CompletableFuture<PermittedRead> read(SnapshotGetRequest request, boolean wantsPermit) {
    List<ByteString> keys = request.getKeysList();
    long[] hashes = WireHashes.ofKeys(keys);
    Visibility snapshot = parse(request.getSnapshot());
    return run(request, hashes.length, it -> it.read(snapshot, keys, hashes, wantsPermit))
        .thenApply(read -> {
          track(request.getContext(), keys, hashes, read.response().getResultsList());
          return new PermittedRead(
              read.response().toBuilder().setNode(node.name()).build(), read.permit());
        });
  }

  private <T> CompletableFuture<List<Effect>> write(
      Message request, List<T> entries, Function<T, Mutation> toMutation) {
    List<Mutation> mutations = entries.stream().map(toMutation).toList();
    long[] hashes = hashesOf(mutations);
    return run(request, hashes.length, it -> it.write(mutations, hashes))
        .thenApply(effects -> {
          for (int i = 0; i < effects.size(); i++) {
            Kind kind = mutations.get(i).getKind();
            if (effects.get(i).getApplies() && kind != Kind.KIND_FILL && kind != Kind.KIND_END) {
              tracker.wrote(hashes[i], 1);
            }
          }
          return effects;
        });
  }

  private <T> CompletableFuture<T> run(
      Message request, int keys, Function<SnapshotClientOperations, CompletableFuture<T>> start) {
    if (request.getSerializedSize() > CacheApiLimits.TRANSACTION_BYTES) {
      return CompletableFuture.failedFuture(CacheApiLimits.tooMuchForOneCall());
    }
    long weight = 2L * request.getSerializedSize() + (long) keys * CallMemoryBudget.OVERHEAD_BYTES;
    if (!budget.tryHold(weight)) {
      return CompletableFuture.failedFuture(CallMemoryBudget.overloaded());
    }
    CompletableFuture<CompletableFuture<T>> started = new CompletableFuture<>();
    node.transact(keys, operations -> started.complete(start.apply(operations)));
    return started.thenCompose(it -> it).whenComplete((result, failure) -> budget.release(weight));
  }

  private void track(
      CallContext context, List<ByteString> keys, long[] hashes, List<GetResult> results) {
    BatchReader.track(
        tracker,
        new CallReadSet(results.size()).begin(context.getRequestType()),
        keys,
        hashes,
        results);
  }

  private static Visibility parse(ByteString snapshot) {
    try {
      Visibility parsed = Visibility.parseFrom(snapshot);
      if (Math.max(parsed.getReadAtCount(), parsed.getClock().getHomesCount())
          <= CacheApiLimits.NODES) {
        return parsed;
      }
    } catch (InvalidProtocolBufferException expected) {
      // A snapshot that cannot be parsed is refused below.
    }
    throw Status.INVALID_ARGUMENT
        .withDescription("the snapshot is not one that a node gave out")
        .asRuntimeException();
  }

  private static long[] hashesOf(List<Mutation> mutations) {
    return WireHashes.ofKeys(Lists.transform(mutations, Mutation::getKey));
  }

  private static Mutation absent(Kind kind, ByteString key) {
    return Mutation.newBuilder().setKind(kind).setKey(key).build();
  }

  private static Mutation leased(Kind kind, LeasedKey entry) {
    return mutation(kind, entry.getKey(), entry.hasValue(), entry.getValue(), entry.getLease());
  }

  private static Mutation mutation(
      Kind kind, ByteString key, boolean hasValue, Value value, long token) {
    Mutation.Builder mutation = absent(kind, key).toBuilder().setToken(token);
    return (hasValue ? mutation.setValue(value) : mutation).build();
  }

  private static List<Boolean> stored(List<Effect> effects) {
    return Lists.transform(effects, Effect::getStores);
  }
}
