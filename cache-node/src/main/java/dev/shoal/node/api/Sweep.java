package dev.shoal.node.api;

import dev.shoal.cache.v1.InvalidateRequest;
import dev.shoal.cache.v1.InvalidateResponse;
import dev.shoal.node.coherence.Node;
import dev.shoal.protocol.hashing.Hashes;
import io.grpc.Status;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;

/** Has every slot's home delete a namespace, or everything, a few slots at a time. */
final class Sweep {
  private static final int SLOTS_AT_ONCE = 64;

  private final Node node;
  private final InvalidateRequest request;
  private final AtomicInteger nextSlot = new AtomicInteger();
  private final AtomicInteger left = new AtomicInteger(Hashes.SLOTS);
  private final CompletableFuture<Boolean> outcome = new CompletableFuture<>();

  private Sweep(Node node, InvalidateRequest request) {
    this.node = node;
    this.request = request;
  }

  /** Completes with false if some home did not answer. */
  static CompletableFuture<Boolean> run(Node node, InvalidateRequest request) {
    Sweep sweep = new Sweep(node, request);
    for (int i = 0; i < SLOTS_AT_ONCE; i++) {
      sweep.clearNext();
    }
    return sweep.outcome;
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
    if (slot >= Hashes.SLOTS || outcome.isDone()) {
      return;
    }
    long first =
        request.getEverything()
            ? Hashes.firstInSlot(slot)
            : Hashes.firstInNamespace(slot, request.getNamespace());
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
