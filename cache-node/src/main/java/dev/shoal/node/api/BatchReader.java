package dev.shoal.node.api;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.GetRequest;
import dev.shoal.cache.v1.GetResponse;
import dev.shoal.cache.v1.GetResult;
import dev.shoal.cache.v1.Outcome;
import dev.shoal.node.coherence.CoherentNode;
import dev.shoal.node.cores.CoreEventLoop;
import dev.shoal.node.holder.CopyHolder;
import dev.shoal.node.store.ClockReading;
import dev.shoal.node.store.ObjectCopy;
import dev.shoal.node.store.StoreReader;
import dev.shoal.node.tracking.AccessTracker;
import dev.shoal.node.tracking.CallReadSet;
import dev.shoal.protocol.hashing.WireHashes;
import dev.shoal.protocol.limits.CacheApiLimits;
import io.grpc.Status;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Reads a batch of keys. It answers what it can from the local store on the calling thread, and
 * asks the fleet for the rest.
 */
record BatchReader(
    CoherentNode node, BatchDispatcher batches, CallMemoryBudget budget, AccessTracker tracker) {
  /**
   * The limit on the values in one response. It leaves room in the message for each result's other
   * fields.
   */
  private static final int MAX_VALUE_BYTES =
      CacheApiLimits.MESSAGE_BYTES - 64 * CacheApiLimits.BATCH_KEYS;

  /**
   * Reads the request's keys. They are added to {@code call}, which is then given to the tracker.
   */
  CompletableFuture<GetResponse> get(GetRequest request, CallReadSet call) {
    CoreEventLoop.count(request.getKeysCount());
    ReadBatch batch = new ReadBatch(request, call);
    long[] hashes = batch.hashes;
    int[] elsewhere = new int[hashes.length];
    int missing = 0;
    long keyBytes = 0;
    StoreReader store = node.store().newReader();
    if (hashes.length > 1) {
      store.copies().prefetch(hashes, hashes.length);
    }
    ClockReading now = node.now();
    for (int i = 0; i < hashes.length; i++) {
      ObjectCopy copy = store.read(hashes[i], request.getKeys(i), now);
      if (copy == null) {
        elsewhere[missing++] = i;
        keyBytes += request.getKeys(i).size();
        continue;
      }
      batch.localBytes += copy.value().getData().size();
      if (batch.localBytes > MAX_VALUE_BYTES) {
        return CompletableFuture.failedFuture(tooLarge());
      }
      batch.results[i] = local(copy);
    }
    if (missing > 0 && node.evictionPolicy().followsGroups()) {
      batch.requestType = WireHashes.ofRequest(request.getContext().getRequestType(), hashes);
    }
    return batches.run(batch, elsewhere, missing, keyBytes + batch.localBytes);
  }

  private final class ReadBatch extends BatchDispatcher.Batch<GetResponse> {
    final GetRequest request;
    final CallReadSet call;
    final GetResult[] results;
    final AtomicLong remoteBytes = new AtomicLong();
    long localBytes;

    /** Only a plan over groups has a use for the request type. */
    long requestType;

    ReadBatch(GetRequest request, CallReadSet call) {
      super(WireHashes.ofKeys(request.getKeysList()), budget);
      this.request = request;
      this.call = call;
      results = new GetResult[hashes.length];
    }

    @Override
    void start(CopyHolder holder, int index) {
      long hash = hashes[index];
      holder.read(
          hash,
          request.getKeys(index),
          request.getLease(),
          node.evictionPolicy().roleOfFetched(requestType, hash),
          result -> {
            results[index] = withinBudget(result);
            keyDone();
          });
    }

    @Override
    GetResponse respond() {
      budget.release(remoteBytes.get());
      if (localBytes + remoteBytes.get() > MAX_VALUE_BYTES) {
        throw tooLarge();
      }
      List<GetResult> all = Arrays.asList(results);
      track(tracker, call, request.getKeysList(), hashes, all);
      return GetResponse.newBuilder().addAllResults(all).setNode(node.name()).build();
    }

    /**
     * Reserves heap for a remote value while the rest of its batch arrives. If the budget has no
     * room, the value becomes a miss.
     */
    private GetResult withinBudget(GetResult result) {
      int size = result.getValue().getData().size();
      if (size > 0 && (localBytes + remoteBytes.get() > MAX_VALUE_BYTES || !budget.tryHold(size))) {
        return GetResult.newBuilder().setOutcome(Outcome.OUTCOME_MISS).build();
      }
      remoteBytes.addAndGet(size);
      return result;
    }
  }

  static void track(
      AccessTracker tracker,
      CallReadSet call,
      List<ByteString> keys,
      long[] hashes,
      List<GetResult> results) {
    for (int i = 0; i < results.size(); i++) {
      GetResult result = results.get(i);
      int size = result.hasValue() ? keys.get(i).size() + result.getValue().getData().size() : 0;
      call.add(hashes[i], size, result.getOutcome());
    }
    tracker.read(call);
  }

  private static GetResult local(ObjectCopy copy) {
    return GetResult.newBuilder()
        .setOutcome(Outcome.OUTCOME_LOCAL)
        .setValue(copy.value())
        .setVersion(copy.version())
        .build();
  }

  private static RuntimeException tooLarge() {
    return Status.RESOURCE_EXHAUSTED
        .withDescription("the response would be over the limit of 16 MiB: ask for fewer keys")
        .asRuntimeException();
  }
}
