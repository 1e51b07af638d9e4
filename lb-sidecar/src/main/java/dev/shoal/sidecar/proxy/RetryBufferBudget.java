package dev.shoal.sidecar.proxy;

import java.util.concurrent.atomic.AtomicInteger;

/** Bounds the bytes that all {@link ReplayableRequestBody}s together keep for another attempt. */
final class RetryBufferBudget {
  private static final int MAX_BYTES = 8 << 20;

  private final AtomicInteger taken = new AtomicInteger();

  boolean tryTake(int bytes) {
    if (taken.addAndGet(bytes) <= MAX_BYTES) {
      return true;
    }
    giveBack(bytes);
    return false;
  }

  void giveBack(int bytes) {
    taken.addAndGet(-bytes);
  }
}
