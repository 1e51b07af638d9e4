package dev.shoal.client;

import static java.lang.System.Logger.Level.WARNING;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import com.google.common.base.Throwables;
import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.BeginWriteRequest;
import dev.shoal.cache.v1.BeginWriteResponse;
import dev.shoal.cache.v1.CacheGrpc;
import dev.shoal.cache.v1.CallContext;
import dev.shoal.cache.v1.EndWriteRequest;
import dev.shoal.cache.v1.LeasedKey;
import dev.shoal.cache.v1.RenewWriteRequest;
import dev.shoal.cache.v1.RenewWriteResponse;
import java.io.IOException;
import java.sql.SQLException;
import java.sql.SQLTimeoutException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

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
  private final Map<ByteString, LeasedKey> leases = new LinkedHashMap<>();
  private final AtomicBoolean open = new AtomicBoolean(true);
  private volatile @Nullable Future<?> renewals;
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
   * Has {@link #committed} store {@code value} for one of the leased keys, as {@link
   * WriteSession#put} does, for a value that is known only after the leases were taken.
   *
   * @throws IllegalArgumentException if the key is not among the leased ones
   */
  public <K, V> void put(Cache<K, V> cache, K key, V value) {
    ByteString bytes = cache.encoding().key(key);
    LeasedKey lease = leases.get(bytes);
    if (lease == null) {
      throw new IllegalArgumentException("the write session did not name this key");
    }
    leases.put(bytes, lease.toBuilder().setValue(cache.encoding().value(value)).build());
  }

  /**
   * Applies the changes to the cache and ends the leases. If the cache cannot be reached, this logs
   * a warning and does not throw, and the objects stay uncached until the leases expire.
   */
  public void committed() {
    end(LeaseBatchTrimmer.withinLimits(List.copyOf(leases.values())));
  }

  /**
   * Ends the leases and leaves the objects uncached. Call it only for a transaction that is known
   * not to have committed.
   */
  public void rolledBack() {
    end(withoutValues());
  }

  /**
   * Whether code that threw this may have sent a commit which has yet to take effect, because a
   * timeout or a broken connection is among the causes. The leases must then be left to expire.
   */
  public static boolean leavesCommitInDoubt(Throwable failure) {
    return Throwables.getCausalChain(failure).stream().anyMatch(WriteLeases::isLostAnswer);
  }

  @Override
  public void close() {
    open.set(false);
    Future<?> scheduled = renewals;
    if (scheduled != null) {
      scheduled.cancel(false);
    }
  }

  private void begin(List<LeasedKey> changes) {
    BeginWriteRequest.Builder request = BeginWriteRequest.newBuilder().setContext(context);
    changes.forEach(change -> request.addKeys(change.getKey()));
    long sentNanos = System.nanoTime();
    BeginWriteResponse granted = connection.write(CacheGrpc.getBeginWriteMethod(), request.build());
    for (int i = 0; i < changes.size(); i++) {
      leases.put(
          changes.get(i).getKey(),
          changes.get(i).toBuilder().setLease(granted.getLeases(i)).build());
    }
    // Counted from when the request was sent, so that it is no later than the home's own deadline.
    heldUntilNanos = sentNanos + MILLISECONDS.toNanos(granted.getLeaseMillis());
    RenewWriteRequest renewal =
        RenewWriteRequest.newBuilder().setContext(context).addAllEntries(withoutValues()).build();
    long intervalMillis = Math.max(1, granted.getLeaseMillis() / RENEWALS_PER_LEASE);
    renewals = ClientTimer.every(MILLISECONDS.toNanos(intervalMillis), () -> renew(renewal));
  }

  // Renewal goes on after one lease is lost. The commit may already be under way, and the other
  // leases still keep their keys from being filled with old rows.
  private void renew(RenewWriteRequest renewal) {
    long sentNanos = System.nanoTime();
    connection
        .startWrite(CacheGrpc.getRenewWriteMethod(), renewal)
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
    return leases.values().stream().map(lease -> lease.toBuilder().clearValue().build()).toList();
  }

  // In SQL, the states of class 08 are failures of the connection.
  private static boolean isLostAnswer(Throwable cause) {
    return cause instanceof IOException
        || cause instanceof TimeoutException
        || cause instanceof InterruptedException
        || cause instanceof CancellationException
        || cause instanceof SQLTimeoutException
        || (cause instanceof SQLException sql
            && String.valueOf(sql.getSQLState()).startsWith("08"));
  }
}
