package dev.shoal.sidecar.upstream;

/** Keeps retries to a fifth of requests, beyond a small reserve, so they cannot feed an outage. */
final class RetryBudget {
  private static final int REQUESTS_PER_RETRY = 5;
  private static final int RESERVE = 50 * REQUESTS_PER_RETRY;

  private int balance = RESERVE;

  void countRequest() {
    balance = Math.min(balance + 1, RESERVE);
  }

  boolean trySpend() {
    if (balance < REQUESTS_PER_RETRY) {
      return false;
    }
    balance -= REQUESTS_PER_RETRY;
    return true;
  }
}
