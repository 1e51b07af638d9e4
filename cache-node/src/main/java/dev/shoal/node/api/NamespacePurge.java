package dev.shoal.node.api;

import dev.shoal.cache.v1.InvalidateRequest;
import dev.shoal.cache.v1.InvalidateResponse;
import dev.shoal.node.coherence.CoherentNode;
import dev.shoal.protocol.hashing.WireHashes;
import io.grpc.Status;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Deletes a namespace, or every key, by asking the home of each slot in turn. A few dozen slots are
 * in progress at a time.
 */
final class NamespacePurge {
  private static final int MAX_CONCURRENT_SLOTS = 64;

  private final CoherentNode node;
  private final InvalidateRequest request;
  private final AtomicInteger nextSlot = new AtomicInteger();
  private final AtomicInteger left = new AtomicInteger(WireHashes.SLOTS);
  private final CompletableFuture<Boolean> outcome = new CompletableFuture<>();

  private NamespacePurge(CoherentNode node, InvalidateRequest request) {
    this.node = node;
    this.request = request;
  }

  /** Starts the purge. The future completes with false if some home did not answer. */
  static CompletableFuture<Boolean> run(CoherentNode node, InvalidateRequest request) {
    NamespacePurge purge = new NamespacePurge(node, request);
    for (int i = 0; i < MAX_CONCURRENT_SLOTS; i++) {
      purge.clearNext();
    }
    return purge.outcome;
  }

  static InvalidateResponse responseTo(boolean complete) {
    if (!complete) {
      throw Status.UNAVAILABLE
          .withDescription("a home did not answer, so some keys may be left: try again")
          .asRuntimeException();
    }
    return InvalidateResponse.getDefaultInstance();
  }

  private void clearNext() {
    int slot = nextSlot.getAndIncrement();
    if (slot >= WireHashes.SLOTS || outcome.isDone()) {
      return;
    }
    long first =
        request.getEverything()
            ? WireHashes.firstInSlot(slot)
            : WireHashes.firstInNamespace(slot, request.getNamespace());
    node.enqueue(
        node.store().partitionOf(first),
        holder -> holder.clear(first, request.getEverything(), answer -> cleared(answer != null)));
  }

  private void cleared(boolean answered) {
    if (!answered || left.decrementAndGet() == 0) {
      outcome.complete(answered);
    }
    clearNext();
  }
}
