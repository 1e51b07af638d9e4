package dev.shoal.client;

import static java.lang.System.Logger.Level.WARNING;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.shoal.cache.v1.BeginWriteRequest;
import dev.shoal.cache.v1.BeginWriteResponse;
import dev.shoal.cache.v1.CacheGrpc;
import dev.shoal.cache.v1.CallContext;
import dev.shoal.cache.v1.EndWriteRequest;
import dev.shoal.cache.v1.LeasedKey;
import dev.shoal.cache.v1.RenewWriteRequest;
import dev.shoal.cache.v1.RenewWriteResponse;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * The leases that hide a write session's objects. They are renewed until this is closed. Closing
 * with neither {@link #committed} nor {@link #rolledBack} says that the outcome is unknown, and
 * leaves them to expire.
 */
public final class WriteLeases implements AutoCloseable {
  private static final System.Logger LOG = System.getLogger(Shoal.class.getName());
  private static final int RENEWALS_PER_TERM = 4;
  private static final long TIME_TO_COMMIT = MILLISECONDS.toNanos(3000);

  private final FleetConnection connection;
  private final CallContext context = FleetConnection.context();
  private final List<LeasedKey> leases = new ArrayList<>();
  private final AtomicBoolean open = new AtomicBoolean(true);
  private volatile CompletableFuture<Boolean> renewalTimer = new CompletableFuture<>();
  private volatile long heldUntilNanos;
  private volatile boolean lost;

  private WriteLeases(FleetConnection connection) {
    this.connection = connection;
  }

  static WriteLeases take(FleetConnection connection, List<LeasedKey> changes) {
    WriteLeases taken = new WriteLeases(connection);
    if (!changes.isEmpty()) {
      taken.begin(changes);
    }
    return taken;
  }

  /**
   * Call this just before the commit. If it passes, the commit has at least 3 seconds to land in.
   *
   * @throws CacheUnavailableException if a lease has lapsed: roll the transaction back
   */
  public void checkHeld() {
    if (!isHeldFor(TIME_TO_COMMIT)) {
      throw new CacheUnavailableException(
          "A write lease has lapsed, or is about to. Roll back, and try again");
    }
  }

  /**
   * Applies the changes. It does not throw: failing, it leaves the objects to go with the leases.
   */
  public void committed() {
    end(BatchSplitter.fitting(leases));
  }

  /** Leaves the objects uncached. Only for a transaction that is known not to have committed. */
  public void rolledBack() {
    end(withoutValues());
  }

  @Override
  public void close() {
    open.set(false);
    renewalTimer.cancel(false);
  }

  private void begin(List<LeasedKey> changes) {
    BeginWriteRequest.Builder request = BeginWriteRequest.newBuilder().setContext(context);
    changes.forEach(change -> request.addKeys(change.getKey()));
    long sent = System.nanoTime();
    BeginWriteResponse granted = connection.write(CacheGrpc.getBeginWriteMethod(), request.build());
    for (int i = 0; i < changes.size(); i++) {
      leases.add(changes.get(i).toBuilder().setLease(granted.getLeases(i)).build());
    }
    heldUntilNanos = sent + MILLISECONDS.toNanos(granted.getLeaseMillis());
    renewEvery(Math.max(1, granted.getLeaseMillis() / RENEWALS_PER_TERM));
  }

  private void renewEvery(long millis) {
    renewalTimer = new CompletableFuture<Boolean>().completeOnTimeout(true, millis, MILLISECONDS);
    renewalTimer.thenRun(() -> {
      if (open.get() && !lost) {
        renew();
        renewEvery(millis);
      }
    });
  }

  private void renew() {
    long sent = System.nanoTime();
    connection
        .startWrite(
            CacheGrpc.getRenewWriteMethod(),
            RenewWriteRequest.newBuilder()
                .setContext(context)
                .addAllEntries(withoutValues())
                .build())
        .thenAccept(response -> onRenewed(response, sent));
  }

  private void onRenewed(RenewWriteResponse response, long sent) {
    if (response.getRenewedList().contains(false)) {
      lost = true;
    } else {
      heldUntilNanos = sent + MILLISECONDS.toNanos(response.getLeaseMillis());
    }
  }

  private boolean isHeldFor(long nanos) {
    return leases.isEmpty() || (open.get() && !lost && heldUntilNanos - System.nanoTime() > nanos);
  }

  private void end(List<LeasedKey> entries) {
    boolean held = isHeldFor(0);
    if (!open.getAndSet(false) || entries.isEmpty()) {
      return;
    }
    close();
    try {
      connection.write(
          CacheGrpc.getEndWriteMethod(),
          EndWriteRequest.newBuilder().setContext(context).addAllEntries(entries).build());
    } catch (CacheUnavailableException failure) {
      LOG.log(
          WARNING,
          failure.getMessage()
              + (held
                  ? ". The objects written stay uncached until their leases expire"
                  : ". The commit outlived its leases, so old copies of its objects may be cached"));
    }
  }

  private List<LeasedKey> withoutValues() {
    return leases.stream().map(lease -> lease.toBuilder().clearValue().build()).toList();
  }
}
