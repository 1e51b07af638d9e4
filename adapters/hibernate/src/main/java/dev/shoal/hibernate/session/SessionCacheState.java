package dev.shoal.hibernate.session;

import dev.shoal.client.Shoal;
import dev.shoal.client.guard.BinaryKey;
import dev.shoal.hibernate.layout.CacheNamespace;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.jspecify.annotations.Nullable;

/**
 * The cache reads and writes of one Hibernate session, which it tells when a transaction begins and
 * ends.
 */
public final class SessionCacheState {
  private final SharedSessionContractImplementor session;
  private final @Nullable JtaTransactions jta;
  private final SessionReads reads;
  private final SessionWrites writes;
  private final LockedKeys locks = new LockedKeys();

  /** Entries that Hibernate has asked to remove, as for a refresh, with no change seen. */
  private final ChangeSet evictions = new ChangeSet();

  SessionCacheState(
      Shoal shoal,
      SharedSessionContractImplementor session,
      RefusedRows refused,
      long openedNanos) {
    this.session = session;
    jta =
        session.getTransactionCoordinator().getTransactionCoordinatorBuilder().isJta()
            ? new JtaTransactions(session, this)
            : null;
    ConnectionRules connection = new ConnectionRules(session);
    reads =
        new SessionReads(
            shoal.read(), session, this::isInTransaction, connection, refused, openedNanos);
    writes = new SessionWrites(shoal, session, this::isInTransaction, connection);
  }

  /**
   * Returns the session's state. A session that borrows another's connection shares that session's
   * transaction, and so it shares its state too.
   */
  public static SessionCacheState of(SharedSessionContractImplementor session) {
    SharedSessionContractImplementor owner =
        session.getJdbcCoordinator().getJdbcSessionOwner()
                instanceof SharedSessionContractImplementor lender
            ? lender
            : session;
    return ((SessionAttachment) owner.getCacheTransactionSynchronization()).state();
  }

  public SessionReads reads() {
    return reads;
  }

  public SessionWrites writes() {
    return writes;
  }

  public LockedKeys locks() {
    return locks;
  }

  public boolean isInTransaction() {
    return jta == null ? session.getTransactionCoordinator().isTransactionActive() : jta.join();
  }

  /** Whether the session must read this key from the database. */
  public boolean mustBypass(CacheNamespace namespace, BinaryKey key) {
    return writes.hasChanged(namespace, key) || evictions.contains(namespace, key);
  }

  /**
   * Removes an entry when the transaction ends, if the cache can be reached. Applications refresh
   * an entity after they have changed its row with plain JDBC, which takes effect only then.
   */
  public void evictLater(CacheNamespace namespace, BinaryKey key) {
    if (!isInTransaction()) {
      reads.tryToEvict(namespace, List.of(key));
    } else if (!writes.hasChanged(namespace, key)) {
      evictions.add(namespace, key);
    }
  }

  boolean usesJta() {
    return jta != null;
  }

  void afterBegin() {
    // Hibernate reports no completion after a commit that throws, so the last transaction's leases
    // may still be held here.
    if (writes.isCommitting()) {
      writes.onCompleted(false);
    }
    reads.onBeginOrClose();
  }

  void afterCompletion(boolean committed) {
    Map<CacheNamespace, List<BinaryKey>> unleased = new HashMap<>();
    evictions.forEachNamespace((namespace, keys) ->
        unleased.put(
            namespace,
            keys.stream()
                .filter(key -> !committed || !writes.hasChanged(namespace, key))
                .toList()));
    evictions.clear();
    locks.clear();
    writes.onCompleted(committed);
    unleased.forEach(reads::tryToEvict);
    reads.onTransactionEnd(committed);
  }

  /** A container may close a session before it commits the JTA transaction, which then goes on. */
  void onSessionEnd() {
    if (jta == null || !jta.isJoined()) {
      writes.onCompleted(false);
      reads.onBeginOrClose();
    }
  }
}
