package dev.shoal.client;

import dev.shoal.cache.v1.BeginWriteRequest;
import dev.shoal.cache.v1.BeginWriteResponse;
import dev.shoal.cache.v1.CacheGrpc;
import dev.shoal.cache.v1.LeasedKey;
import dev.shoal.cache.v1.RenewWriteRequest;
import dev.shoal.cache.v1.RenewWriteResponse;
import java.util.List;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;

/** The write leases that one call was granted. They are renewed until this is closed. */
final class GrantedWriteLeases implements AutoCloseable {
  private static final int RENEWALS_PER_LEASE = 4;

  private final WriteCalls calls;
  private final RenewWriteRequest renewal;
  private final Future<?> renewals;
  private volatile long heldUntilNanos;
  private volatile boolean lost;

  GrantedWriteLeases(
      WriteCalls calls, BeginWriteRequest request, HedgedCall.Answer<BeginWriteResponse> granted) {
    this.calls = calls;
    renewal =
        RenewWriteRequest.newBuilder()
            .setContext(request.getContext())
            .addAllEntries(entriesOf(request, granted.response()))
            .build();
    long leaseNanos = TimeUnit.MILLISECONDS.toNanos(granted.response().getLeaseMillis());
    // Counted from when the request was sent, so that it is no later than the home's own deadline.
    heldUntilNanos = granted.sentNanos() + leaseNanos;
    renewals = ClientTimer.every(Math.max(1, leaseNanos / RENEWALS_PER_LEASE), this::renew);
  }

  /** Pairs the keys of a request with their leases. */
  static List<LeasedKey> entriesOf(BeginWriteRequest request, BeginWriteResponse response) {
    return IntStream.range(0, request.getKeysCount())
        .mapToObj(i ->
            LeasedKey.newBuilder()
                .setKey(request.getKeys(i))
                .setLease(response.getLeases(i))
                .build())
        .toList();
  }

  /** The keys with their leases, and no values. */
  List<LeasedKey> entries() {
    return renewal.getEntriesList();
  }

  boolean isHeldFor(long nanos) {
    return !lost && heldUntilNanos - System.nanoTime() > nanos;
  }

  @Override
  public void close() {
    renewals.cancel(false);
  }

  // Renewal goes on after one lease is lost. The commit may already be under way, and the other
  // leases still keep their keys from being filled with old rows.
  private void renew() {
    calls.startInBackground(CacheGrpc.getRenewWriteMethod(), renewal).thenAccept(this::onRenewed);
  }

  private void onRenewed(HedgedCall.Answer<RenewWriteResponse> answer) {
    if (answer.response().getRenewedList().contains(false)) {
      lost = true;
    } else {
      heldUntilNanos =
          answer.sentNanos() + TimeUnit.MILLISECONDS.toNanos(answer.response().getLeaseMillis());
    }
  }
}
