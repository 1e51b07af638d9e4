package dev.shoal.node.api;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.GetRequest;
import dev.shoal.cache.v1.GetResponse;
import dev.shoal.cache.v1.GetResult;
import dev.shoal.cache.v1.Outcome;
import dev.shoal.node.coherence.CoherentNode;
import dev.shoal.node.cores.CoreEventLoop;
import dev.shoal.node.store.ClockReading;
import dev.shoal.node.store.ObjectCopy;
import dev.shoal.node.store.StoreReader;
import dev.shoal.node.tracking.AccessTracker;
import dev.shoal.node.tracking.CallReadSet;
import dev.shoal.protocol.hashing.WireHashes;
import dev.shoal.protocol.limits.CacheApiLimits;
import io.grpc.Status;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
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
    long[] hashes = WireHashes.ofKeys(request.getKeysList());
    GetResult[] results = new GetResult[hashes.length];
    AtomicLong valueBytes = new AtomicLong();
    IntList elsewhere = new IntArrayList();
    long keyBytes = 0;
    StoreReader store = node.store().newReader();
    store.copies().prefetch(hashes, hashes.length);
    ClockReading now = node.now();

    for (int i = 0; i < hashes.length; i++) {
      ObjectCopy copy = store.read(hashes[i], request.getKeys(i), now);
      if (copy == null) {
        elsewhere.add(i);
        keyBytes += request.getKeys(i).size();
      } else if (valueBytes.addAndGet(copy.value().getData().size()) <= MAX_VALUE_BYTES) {
        results[i] = local(copy);
      } else {
        return CompletableFuture.failedFuture(tooLarge());
      }
    }
    long localBytes = valueBytes.get();
    BatchDispatcher.Operation readElsewhere =
        (holder, i, done) ->
            holder.read(
                hashes[i],
                request.getKeys(i),
                request.getLease(),
                result -> {
                  results[i] = withinBudget(result, valueBytes);
                  done.run();
                });
    return batches
        .run(hashes, elsewhere, keyBytes + localBytes, readElsewhere)
        .whenComplete((done, failure) -> budget.release(valueBytes.get() - localBytes))
        .thenApply(done -> {
          if (valueBytes.get() > MAX_VALUE_BYTES) {
            throw tooLarge();
          }
          List<GetResult> all = Arrays.asList(results);
          track(tracker, call, request.getKeysList(), hashes, all);
          return GetResponse.newBuilder().addAllResults(all).setNode(node.name()).build();
        });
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

  /**
   * Reserves heap for a remote value while the rest of its batch arrives. If the budget has no
   * room, the value becomes a miss.
   */
  private GetResult withinBudget(GetResult result, AtomicLong valueBytes) {
    int size = result.getValue().getData().size();
    if (size > 0 && (valueBytes.get() > MAX_VALUE_BYTES || !budget.tryHold(size))) {
      return GetResult.newBuilder().setOutcome(Outcome.OUTCOME_MISS).build();
    }
    valueBytes.addAndGet(size);
    return result;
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
