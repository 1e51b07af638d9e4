package dev.shoal.node.api;

import io.grpc.Status;
import java.util.concurrent.atomic.AtomicLong;

/** Limits the heap that all calls in progress take together. Any thread may use it. */
final class CallMemoryBudget {
  /** The heap that a key in progress takes in addition to its own bytes. */
  static final int OVERHEAD_BYTES = 512;

  private final long maxBytes;
  private final AtomicLong bytesInFlight = new AtomicLong();

  CallMemoryBudget(long maxBytes) {
    this.maxBytes = maxBytes;
  }

  static RuntimeException overloaded() {
    return Status.RESOURCE_EXHAUSTED
        .withDescription("the node is overloaded: nothing was done, so try again later")
        .asRuntimeException();
  }

  /**
   * Reserves the bytes, and returns false if they do not fit. A call that is alone always fits, so
   * that a large one is not refused for ever.
   */
  boolean tryHold(long bytes) {
    long before = bytesInFlight.getAndAdd(bytes);
    if (before > 0 && before + bytes > maxBytes) {
      release(bytes);
      return false;
    }
    return true;
  }

  void release(long bytes) {
    bytesInFlight.addAndGet(-bytes);
  }
}
