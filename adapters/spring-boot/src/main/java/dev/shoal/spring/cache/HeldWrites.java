package dev.shoal.spring.cache;

import static java.util.Objects.requireNonNull;

import dev.shoal.client.CacheUnavailableException;
import dev.shoal.client.WriteLeases;
import dev.shoal.client.WriteSession;
import dev.shoal.client.guard.BinaryKey;
import dev.shoal.client.guard.Guard;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.LinkedHashMap;
import java.util.Map;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.DataAccessResourceFailureException;
import org.springframework.jdbc.datasource.DataSourceUtils;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/**
 * The write leases of one method call or one transaction. While they are held their keys are absent
 * and cannot be filled, so it does not matter when in that time the database commits.
 */
final class HeldWrites {
  /** One key of a cache, or with null the whole of it. */
  private record Target(CacheStore store, @Nullable BinaryKey key) {}

  private static final class HeldLease {
    final WriteLeases leases;

    /** The cache's stamp from before the lease, if a value is expected. */
    long stamp;

    byte @Nullable [] value;

    HeldLease(WriteLeases leases) {
      this.leases = leases;
    }
  }

  private final Map<Target, HeldLease> held = new LinkedHashMap<>();

  /** Set once a commit has checked the leases, so that any later lease is checked at once. */
  private boolean committing;

  /** Set once a commit has failed. It may still take effect, so the leases are left to expire. */
  private boolean commitInDoubt;

  /**
   * Leases a key, or with null a whole cache, and forgets any value that was to be left there.
   *
   * @param expectsValue whether {@link #keep} may follow
   * @throws CacheUnavailableException if that fails, so that nothing may be committed
   */
  synchronized void lease(CacheStore store, @Nullable BinaryKey key, boolean expectsValue) {
    Target target = new Target(store, key);
    long stamp = expectsValue && key != null ? store.fleet.guard().numberForWrite() : Guard.NONE;
    HeldLease lease = held.get(target);
    if (lease == null) {
      WriteSession write = store.shoal.write();
      lease =
          new HeldLease(
              (key == null
                      ? store.fleet.guard().invalidateIn(write)
                      : write.invalidate(store.fleet.entries(), key))
                  .begin());
      held.put(target, lease);
      if (committing) {
        checkHeld(store, lease.leases);
      }
    }
    lease.stamp = stamp;
    lease.value = null;
  }

  synchronized boolean holds(CacheStore store, @Nullable BinaryKey key) {
    return held.containsKey(new Target(store, key));
  }

  /** Sets what a leased key is left with after the commit, unless another write overlaps. */
  synchronized void keep(CacheStore store, BinaryKey key, byte @Nullable [] value) {
    requireNonNull(held.get(new Target(store, key))).value = value;
  }

  synchronized void forgetValues() {
    held.values().forEach(lease -> lease.value = null);
  }

  /** Called just before the thread's transaction commits. */
  synchronized void checkHeld() {
    committing = true;
    held.forEach((target, lease) -> checkHeld(target.store(), lease.leases));
  }

  private static void checkHeld(CacheStore store, WriteLeases leases) {
    DataSource database = store.fencedDatabase;
    if (database == null || !TransactionSynchronizationManager.hasResource(database)) {
      leases.checkHeld();
      return;
    }
    Connection connection = DataSourceUtils.getConnection(database);
    try {
      leases.checkHeld(connection);
    } catch (SQLException failure) {
      throw new DataAccessResourceFailureException("The commit fence could not be locked", failure);
    } finally {
      DataSourceUtils.releaseConnection(connection, database);
    }
  }

  synchronized void onCommitFailed() {
    commitInDoubt = true;
  }

  synchronized void committed() {
    if (commitInDoubt) {
      failed(/* inDoubt= */ true);
      return;
    }
    held.forEach((target, lease) -> {
      if (target.key() != null && lease.value != null && lease.stamp != Guard.NONE) {
        byte[] stamped = Guard.stamp(lease.value, lease.stamp);
        lease.leases.put(target.store().fleet.entries(), target.key(), stamped);
      }
      lease.leases.committed();
    });
    held.clear();
  }

  /** Leaves the keys absent. If a commit may yet take effect, the leases are left to expire. */
  synchronized void failed(boolean inDoubt) {
    held.values().stream()
        .map(lease -> lease.leases)
        .forEach(inDoubt || commitInDoubt ? WriteLeases::close : WriteLeases::rolledBack);
    held.clear();
  }
}
