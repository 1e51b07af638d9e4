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
 * The write leases on a write session's objects. While they are held, the objects are misses and
 * cannot be filled. They are renewed in the background until this is closed.
 *
 * <p>Closing with neither {@link #committed} nor {@link #rolledBack} means that the outcome of the
 * commit is unknown. The leases are then left to expire, so that a commit which lands late does not
 * leave an old value in the cache.
 */
public final class WriteLeases implements AutoCloseable {
  private static final System.Logger LOG = System.getLogger(Shoal.class.getName());
  private static final int RENEWALS_PER_LEASE = 4;
  private static final long COMMIT_MARGIN_NANOS = MILLISECONDS.toNanos(3000);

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
   * Checks that the leases will last for at least 3 more seconds. Call this just before the
   * database commit, which must take effect within that time.
   *
   * @throws CacheUnavailableException if a lease has lapsed or is about to: roll the transaction
   *     back
   */
  public void checkHeld() {
    if (!isHeldFor(COMMIT_MARGIN_NANOS)) {
      throw new CacheUnavailableException(
          "A write lease has lapsed, or is about to. Roll back, and try again");
    }
  }

  /**
   * Applies the changes to the cache and ends the leases. If the cache cannot be reached, this logs
   * a warning and does not throw, and the objects stay uncached until the leases expire.
   */
  public void committed() {
    end(LeaseBatchTrimmer.withinLimits(leases));
  }

  /**
   * Ends the leases and leaves the objects uncached. Call it only for a transaction that is known
   * not to have committed.
   */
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
    long sentNanos = System.nanoTime();
    BeginWriteResponse granted = connection.write(CacheGrpc.getBeginWriteMethod(), request.build());
    for (int i = 0; i < changes.size(); i++) {
      leases.add(changes.get(i).toBuilder().setLease(granted.getLeases(i)).build());
    }
    // Counted from when the request was sent, so that it is no later than the home's own deadline.
    heldUntilNanos = sentNanos + MILLISECONDS.toNanos(granted.getLeaseMillis());
    renewEvery(Math.max(1, granted.getLeaseMillis() / RENEWALS_PER_LEASE));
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
    long sentNanos = System.nanoTime();
    connection
        .startWrite(
            CacheGrpc.getRenewWriteMethod(),
            RenewWriteRequest.newBuilder()
                .setContext(context)
                .addAllEntries(withoutValues())
                .build())
        .thenAccept(response -> onRenewed(response, sentNanos));
  }

  private void onRenewed(RenewWriteResponse response, long sentNanos) {
    if (response.getRenewedList().contains(false)) {
      lost = true;
    } else {
      heldUntilNanos = sentNanos + MILLISECONDS.toNanos(response.getLeaseMillis());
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
