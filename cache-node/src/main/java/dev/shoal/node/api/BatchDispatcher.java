package dev.shoal.node.api;

import dev.shoal.node.coherence.CoherentNode;
import dev.shoal.node.holder.CopyHolder;
import dev.shoal.node.store.NodeStore;
import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Splits a batch by partition and runs each key's operation on its partition's executor. It rejects
 * a batch for which the memory budget has no room.
 */
final class BatchDispatcher {
  /** The operations of one call, and the future of its response. */
  abstract static class Batch<R> {
    final long[] hashes;
    private final CompletableFuture<R> response = new CompletableFuture<>();
    private final AtomicInteger left = new AtomicInteger();
    private final CallMemoryBudget budget;
    private long weight;

    Batch(long[] hashes, CallMemoryBudget budget) {
      this.hashes = hashes;
      this.budget = budget;
    }

    /**
     * Starts the operation for one key. It must call {@link #keyDone} exactly once, after it has
     * stored its result.
     */
    abstract void start(CopyHolder holder, int index);

    /** Builds the response once every operation is done, or throws the call's failure. */
    abstract R respond();

    final void keyDone() {
      if (left.decrementAndGet() == 0) {
        budget.release(weight);
        finish();
      }
    }

    private void finish() {
      try {
        response.complete(respond());
      } catch (RuntimeException failure) {
        response.completeExceptionally(failure);
      }
    }
  }

  private final CoherentNode node;

  BatchDispatcher(CoherentNode node) {
    this.node = node;
  }

  /**
   * Runs the operation of each key whose index is among the first {@code count} of {@code indices},
   * which this method reorders.
   */
  <R> CompletableFuture<R> run(Batch<R> batch, int[] indices, int count, long bytes) {
    if (count == 0) {
      batch.finish();
      return batch.response;
    }
    batch.weight = bytes + (long) count * CallMemoryBudget.OVERHEAD_BYTES;
    if (!batch.budget.tryHold(batch.weight)) {
      return CompletableFuture.failedFuture(CallMemoryBudget.overloaded());
    }
    batch.left.setPlain(count);
    NodeStore store = node.store();
    if (count > 1) {
      // The sort is stable, so that two writes of one key stay in order.
      IntArrays.mergeSort(
          indices,
          0,
          count,
          (one, other) ->
              store.partitionOf(batch.hashes[one]) - store.partitionOf(batch.hashes[other]));
    }
    for (int from = 0, to = 1; from < count; to++) {
      int partition = store.partitionOf(batch.hashes[indices[from]]);
      if (to == count || store.partitionOf(batch.hashes[indices[to]]) != partition) {
        start(batch, partition, indices, from, to);
        from = to;
      }
    }
    return batch.response;
  }

  /** Runs the operation of every key. */
  <R> CompletableFuture<R> runAll(Batch<R> batch, long bytes) {
    int[] indices = new int[batch.hashes.length];
    for (int i = 0; i < indices.length; i++) {
      indices[i] = i;
    }
    return run(batch, indices, indices.length, bytes);
  }

  private void start(Batch<?> batch, int partition, int[] indices, int from, int to) {
    node.operate(
        partition,
        to - from,
        holder -> {
          for (int at = from; at < to; at++) {
            batch.start(holder, indices[at]);
          }
        });
  }
}
