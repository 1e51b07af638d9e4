package dev.shoal.client;

import static java.lang.System.Logger.Level.WARNING;
import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import com.google.common.base.Throwables;
import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.BeginWriteRequest;
import dev.shoal.cache.v1.LeasedKey;
import java.io.IOException;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLTimeoutException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * The write leases on a write session's objects. While they are held, the objects are misses and
 * cannot be filled. They are renewed in the background until this is closed.
 *
 * <p>Closing with neither {@link #committed} nor {@link #rolledBack} means that the outcome of the
 * commit is unknown. The leases are then left to expire, so that a commit which lands late does not
 * leave an old value in the cache.
 *
 * <p>If the leases cannot be had, this stands for what the client's {@link Safeguard} has in their
 * place.
 */
public final class WriteLeases implements AutoCloseable {
  private static final System.Logger LOG = System.getLogger(Shoal.class.getName());
  private static final int MAX_REACQUISITIONS = 2;
  private static final long COMMIT_MARGIN_NANOS = MILLISECONDS.toNanos(3000);

  private final FleetConnection connection;
  private final BeginWriteRequest request;
  private final Map<ByteString, LeasedKey> changes = new HashMap<>();
  private final AtomicBoolean open = new AtomicBoolean(true);
  private volatile CommitRights.Right right;

  /** Once there has been a gap between leases, another write may have outdated the values. */
  private volatile boolean reacquired;

  WriteLeases(FleetConnection connection, List<LeasedKey> listed) {
    this.connection = connection;
    BeginWriteRequest.Builder keys =
        BeginWriteRequest.newBuilder().setContext(FleetConnection.context());
    for (LeasedKey change : listed) {
      changes.put(change.getKey(), change);
      keys.addKeys(change.getKey());
    }
    request = keys.build();
    right =
        listed.isEmpty()
            ? CommitRights.Right.NOT_NEEDED
            : connection.commitRights().acquire(request);
  }

  /**
   * Makes sure that the leases will last for at least 3 more seconds. Call this just before the
   * database commit, which must take effect within that time. Leases that were lost, as in a
   * failover, are taken again, and the objects are then only invalidated.
   *
   * @throws CacheUnavailableException if that fails: roll the transaction back
   */
  public void checkHeld() {
    for (int attempt = 0; !mayCommit(); attempt++) {
      if (attempt == MAX_REACQUISITIONS || !open.get()) {
        throw new CacheUnavailableException(
            "A write lease has lapsed, or is about to. Roll back, and try again");
      }
      reacquire();
    }
  }

  /**
   * As the other {@code checkHeld}, for the transaction on this connection. With {@link
   * Safeguard#database} on PostgreSQL, the commit may then take effect at any later time.
   */
  public void checkHeld(Connection transaction) throws SQLException {
    if (!changes.isEmpty()) {
      connection.lockFence(transaction, request.getKeysList());
    }
    checkHeld();
  }

  /**
   * Has {@link #committed} store {@code value} for one of the leased keys, as {@link
   * WriteSession#put} does, for a value that is known only after the leases were taken.
   *
   * @throws IllegalArgumentException if the key is not among the leased ones
   */
  public <K, V> void put(Cache<K, V> cache, K key, V value) {
    ByteString bytes = cache.encoding().key(key);
    LeasedKey change = changes.get(bytes);
    if (change == null) {
      throw new IllegalArgumentException("the write session did not name this key");
    }
    changes.put(bytes, change.toBuilder().setValue(cache.encoding().value(value)).build());
  }

  /**
   * Applies the changes to the cache and ends the leases. If the cache cannot be reached, this logs
   * a warning and does not throw, and the objects stay uncached until the leases expire.
   */
  public void committed() {
    end(/* storeValues= */ !reacquired);
  }

  /**
   * Ends the leases and leaves the objects uncached. Call it only for a transaction that is known
   * not to have committed.
   */
  public void rolledBack() {
    end(/* storeValues= */ false);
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
    if (open.getAndSet(false)) {
      right.stop(/* inDoubt= */ true);
    }
  }

  private boolean mayCommit() {
    return changes.isEmpty() || (open.get() && right.allowsCommitWithin(COMMIT_MARGIN_NANOS));
  }

  private void reacquire() {
    reacquired = true;
    CommitRights.Right old = right;
    right = connection.commitRights().acquire(request);
    old.stop(/* inDoubt= */ false);
    if (old.leases() != null) {
      connection.commitRights().abandon(old.leases().entries());
    }
  }

  private void end(boolean storeValues) {
    if (!open.getAndSet(false)) {
      return;
    }
    boolean held = right.allowsCommitWithin(0);
    right.stop(/* inDoubt= */ false);
    GrantedWriteLeases leases = right.leases();
    if (leases != null) {
      connection
          .commitRights()
          .release(
              request.getContext(), storeValues ? withValues(leases.entries()) : leases.entries())
          .whenComplete((ended, failure) -> {
            if (failure != null) {
              onNotEnded(failure, held);
            }
          });
    }
  }

  private void onNotEnded(Throwable failure, boolean held) {
    if (!held) {
      connection.pendingDeletes().add(request.getKeysList());
    }
    LOG.log(
        WARNING,
        connection.writes().toException(failure).getMessage()
            + (held
                ? ". The objects written stay uncached until their leases expire"
                : ". The commit outlived its leases, so old copies of its objects may be cached"));
  }

  private List<LeasedKey> withValues(List<LeasedKey> leases) {
    return LeaseBatchTrimmer.withinLimits(
        leases.stream()
            .map(lease ->
                requireNonNull(changes.get(lease.getKey())).toBuilder()
                    .setLease(lease.getLease())
                    .build())
            .toList());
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
