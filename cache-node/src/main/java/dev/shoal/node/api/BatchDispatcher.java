package dev.shoal.node.api;

import dev.shoal.node.coherence.CoherentNode;
import dev.shoal.node.holder.CopyHolder;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;

/** Runs the keys of a batch on their partitions, and sheds a batch rather than hold too much. */
final class BatchDispatcher {

  /** Starts the work for one key of a batch. */
  @FunctionalInterface
  interface Operation {
    /** {@code done} is to be run once, after the result has been put where the caller will look. */
    void start(CopyHolder holder, int index, Runnable done);
  }

  private final CoherentNode node;
  private final CallMemoryBudget budget;

  BatchDispatcher(CoherentNode node, CallMemoryBudget budget) {
    this.node = node;
    this.budget = budget;
  }

  /** Completes once the operation is done for each of the indices into {@code hashes}. */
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
