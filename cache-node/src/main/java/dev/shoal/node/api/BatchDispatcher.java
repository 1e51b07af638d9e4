package dev.shoal.node.api;

import dev.shoal.node.coherence.CoherentNode;
import dev.shoal.node.holder.CopyHolder;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Splits a batch by partition and runs each key's operation on its partition's executor. It rejects
 * a batch for which the memory budget has no room.
 */
final class BatchDispatcher {

  /** Starts the work for one key of a batch. */
  @FunctionalInterface
  interface Operation {
    /**
     * Starts the operation. It must run {@code done} exactly once, after it has stored its result
     * for the caller.
     */
    void start(CopyHolder holder, int index, Runnable done);
  }

  private final CoherentNode node;
  private final CallMemoryBudget budget;

  BatchDispatcher(CoherentNode node, CallMemoryBudget budget) {
    this.node = node;
    this.budget = budget;
  }

  /**
   * Runs the operation for each of the given indices into {@code hashes}. The future completes when
   * all of them are done.
   */
  CompletableFuture<?> run(long[] hashes, IntList indices, long bytes, Operation operation) {
    if (indices.isEmpty()) {
      return CompletableFuture.completedFuture(true);
    }
    long weight = bytes + (long) indices.size() * CallMemoryBudget.OVERHEAD_BYTES;
    if (!budget.tryHold(weight)) {
      return CompletableFuture.failedFuture(CallMemoryBudget.overloaded());
    }
    CompletableFuture<Boolean> finished = new CompletableFuture<>();
    AtomicInteger left = new AtomicInteger(indices.size());
    Runnable done =
        () -> {
          if (left.decrementAndGet() == 0) {
            budget.release(weight);
            finished.complete(true);
          }
        };
    if (indices.size() == 1) {
      start(hashes, indices, operation, done);
      return finished;
    }
    Map<Integer, IntList> byPartition = new TreeMap<>();
    for (int index : indices) {
      int partition = node.store().partitionOf(hashes[index]);
      byPartition.computeIfAbsent(partition, none -> new IntArrayList()).add(index);
    }
    byPartition.values().forEach(share -> start(hashes, share, operation, done));
    return finished;
  }

  private void start(long[] hashes, IntList share, Operation operation, Runnable done) {
    node.operate(
        node.store().partitionOf(hashes[share.getInt(0)]),
        share.size(),
        holder -> share.forEach(index -> operation.start(holder, index, done)));
  }
}
