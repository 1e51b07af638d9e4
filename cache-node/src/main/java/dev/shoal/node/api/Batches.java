package dev.shoal.node.api;

import dev.shoal.node.coherence.Node;
import dev.shoal.node.holder.Holder;
import io.grpc.Status;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;

/** Runs the keys of a batch on their partitions, and sheds a batch rather than hold too much. */
final class Batches {
  /** What a key in flight takes on the heap beyond its own bytes. */
  static final int OVERHEAD_BYTES = 512;

  /** Starts the work for one key of a batch. */
  @FunctionalInterface
  interface Operation {
    /** {@code done} is to be run once, after the result has been put where the caller will look. */
    void start(Holder holder, int index, Runnable done);
  }

  private final Node node;
  private final long mostBytes;
  private final AtomicLong bytesInFlight = new AtomicLong();

  Batches(Node node, long mostBytes) {
    this.node = node;
    this.mostBytes = mostBytes;
  }

  static RuntimeException overloaded() {
    return Status.RESOURCE_EXHAUSTED
        .withDescription("the node is overloaded: nothing was done, so try again later")
        .asRuntimeException();
  }

  /** Takes room on the heap, if there is any or nothing else is under way. */
  boolean tryHold(long bytes) {
    long before = bytesInFlight.getAndAdd(bytes);
    if (before > 0 && before + bytes > mostBytes) {
      release(bytes);
      return false;
    }
    return true;
  }

  void release(long bytes) {
    bytesInFlight.addAndGet(-bytes);
  }

  /** Completes once the operation is done for each of the indices into {@code hashes}. */
  CompletableFuture<?> run(long[] hashes, IntList indices, long bytes, Operation operation) {
    if (indices.isEmpty()) {
      return CompletableFuture.completedFuture(true);
    }
    long weight = bytes + (long) indices.size() * OVERHEAD_BYTES;
    if (!tryHold(weight)) {
      return CompletableFuture.failedFuture(overloaded());
    }
    CompletableFuture<Boolean> finished = new CompletableFuture<>();
    AtomicInteger left = new AtomicInteger(indices.size());
    Runnable done =
        () -> {
          if (left.decrementAndGet() == 0) {
            release(weight);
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
