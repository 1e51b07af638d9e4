package dev.shoal.hibernate.session;

import dev.shoal.client.CacheUnavailableException;
import dev.shoal.client.Safeguard;
import dev.shoal.client.Shoal;
import dev.shoal.client.WriteLeases;
import dev.shoal.client.WriteSession;
import dev.shoal.client.guard.BinaryKey;
import dev.shoal.client.guard.Guard;
import dev.shoal.hibernate.layout.CacheNamespace;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.hibernate.cache.CacheException;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.jspecify.annotations.Nullable;

/**
 * The keys and guards that a session's transaction has changed. Their write leases are taken
 * together, just before the commit, so that other sessions can read the cached entries until then
 * and a rollback makes no call to the cache.
 */
public final class SessionWrites {
  /** Beyond this many changes to a namespace, it is invalidated as a whole. */
  private static final int MAX_KEYS_PER_NAMESPACE = 5_000;

  private final Shoal shoal;
  private final SharedSessionContractImplementor session;
  private final BooleanSupplier inTransaction;
  private final ConnectionRules connection;
  private final ChangeSet uncommitted = new ChangeSet();

  /**
   * The changes that must be leased before the next statement, where no commit is to come first.
   */
  private final ChangeSet unleased = new ChangeSet();

  private final List<WriteLeases> held = new ArrayList<>();
  private boolean committing;

  SessionWrites(
      Shoal shoal,
      SharedSessionContractImplementor session,
      BooleanSupplier inTransaction,
      ConnectionRules connection) {
    this.shoal = shoal;
    this.session = session;
    this.inTransaction = inTransaction;
    this.connection = connection;
  }

  /**
   * Whether the session has changed the key or its whole namespace, and not yet committed. If so it
   * must not read the cached entry, which lacks the change.
   */
  public boolean hasChanged(CacheNamespace namespace, BinaryKey key) {
    return uncommitted.contains(namespace, key);
  }

  public boolean hasChanged(Guard guard) {
    return uncommitted.contains(guard);
  }

  public void change(CacheNamespace namespace, BinaryKey key) {
    if (uncommitted.contains(namespace.cache().guard())
        || uncommitted.keysOf(namespace).size() >= MAX_KEYS_PER_NAMESPACE) {
      changeAll(namespace);
      return;
    }
    if (needsLeaseNow(uncommitted.add(namespace, key))) {
      unleased.add(namespace, key);
    }
    changeForFirstRelease(namespace);
  }

  public void changeAll(CacheNamespace namespace) {
    uncommitted.removeKeysOf(namespace);
    change(namespace.cache().guard());
    changeForFirstRelease(namespace);
  }

  public void change(Guard guard) {
    if (needsLeaseNow(uncommitted.add(guard))) {
      unleased.add(guard);
    }
  }

  /**
   * Runs a statement whose changes have just been recorded.
   *
   * @param mayBeBatched whether Hibernate may send the statement only later, with others
   */
  public <T extends @Nullable Object> T runStatement(boolean mayBeBatched, Supplier<T> statement) {
    if (inTransaction.getAsBoolean()) {
      if (committing) {
        lease(unleased);
      }
      return statement.get();
    }
    // Outside a transaction no event says when a change commits, unless its statement does so. The
    // leases are otherwise left to expire, which keeps the keys uncached meanwhile.
    boolean committed = false;
    try {
      lease(unleased);
      boolean autoCommit = connection.isAutoCommit();
      T result = statement.get();
      Integer batchSize = session.getConfiguredJdbcBatchSize();
      committed =
          (autoCommit || connection.isAutoCommit())
              && (!mayBeBatched || batchSize == null || batchSize <= 1);
      return result;
    } finally {
      endLeases(committed);
      if (committed) {
        uncommitted.clear();
      }
    }
  }

  boolean isCommitting() {
    return committing;
  }

  /**
   * Takes write leases on all the changes. If that fails it throws, which makes Hibernate roll the
   * transaction back.
   */
  void beforeCommit() {
    committing = true;
    lease(uncommitted);
  }

  /**
   * Ends the leases after a commit. A commit that failed may still take effect in the database, so
   * its leases are left to expire.
   */
  void onCompleted(boolean committed) {
    endLeases(committed);
    uncommitted.clear();
    unleased.clear();
    committing = false;
  }

  private boolean needsLeaseNow(boolean isNew) {
    return !inTransaction.getAsBoolean() || (committing && isNew);
  }

  private void changeForFirstRelease(CacheNamespace namespace) {
    Guard guard = namespace.firstReleaseGuard();
    if (guard != null) {
      change(guard);
    }
  }

  private void lease(ChangeSet changes) {
    int heldBefore = held.size();
    try {
      for (WriteSession write : changes.toWriteSessions(shoal)) {
        WriteLeases leases = write.begin();
        held.add(leases);
        // Outside a transaction the fence's locks would be released before the statement ran.
        if (committing && shoal.safeguard().kind() == Safeguard.Kind.DATABASE) {
          leases.checkHeld(connection.physicalConnection());
        }
      }
      held.forEach(WriteLeases::checkHeld);
    } catch (CacheUnavailableException | SQLException failure) {
      // The changes that these leases were for will not be committed.
      List<WriteLeases> unused = held.subList(heldBefore, held.size());
      unused.forEach(WriteLeases::rolledBack);
      unused.clear();
      throw new CacheException(
          "Cached data cannot be changed now, as the cache would not know. " + failure.getMessage(),
          failure);
    } finally {
      unleased.clear();
    }
  }

  private void endLeases(boolean committed) {
    held.forEach(committed ? WriteLeases::committed : WriteLeases::close);
    held.clear();
  }
}
