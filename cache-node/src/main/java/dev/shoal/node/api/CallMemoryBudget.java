package dev.shoal.node.api;

import io.grpc.Status;
import java.util.concurrent.atomic.AtomicLong;

/** Bounds the heap that calls under way take together. For any thread. */
final class CallMemoryBudget {
  /** What a key in flight takes on the heap beyond its own bytes. */
  static final int OVERHEAD_BYTES = 512;

  private final long mostBytes;
  private final AtomicLong bytesInFlight = new AtomicLong();

  CallMemoryBudget(long mostBytes) {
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
}
